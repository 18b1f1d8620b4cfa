//! `cargo xtask devnet` as a user meets it: the real command, and the README's session on it.

use std::fs::{self, File};
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::Value;
use subkey_devnet::{Client, Wallet};
use tempfile::TempDir;

use crate::{pages::shell_blocks, support::http};

/// A start may have to build wasmd first.
const BUILD_WAIT: Duration = Duration::from_secs(30 * 60);
const SHORT_WAIT: Duration = Duration::from_secs(180);

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn wait_for<T>(what: &str, limit: Duration, mut ready: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = ready() {
            return value;
        }
        assert!(start.elapsed() < limit, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

fn xtask(args: &[&str]) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.arg("xtask").args(args);
    cargo
}

fn signal(name: &str, id: u32) {
    Command::new("sh").args(["-c", &format!("kill -s {name} {id}")]).status().unwrap();
}

/// A program with its output in files, and a temporary folder that nothing else uses.
struct Running {
    process: Child,
    output: TempDir,
    temporary: TempDir,
}

impl Running {
    fn new(command: &mut Command) -> Self {
        let (output, temporary) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        let file = |name| File::create(output.path().join(name)).unwrap();
        command.current_dir(root()).env("TMPDIR", temporary.path());
        command.stdin(Stdio::null()).stdout(file("stdout")).stderr(file("stderr"));
        Self { process: command.spawn().unwrap(), output, temporary }
    }

    fn devnet() -> Self {
        Self::new(&mut xtask(&["devnet", "--port", "0"]))
    }

    fn read(&self, stream: &str) -> String {
        fs::read_to_string(self.output.path().join(stream)).unwrap()
    }

    fn until<T>(&mut self, what: &str, ready: impl Fn(&Self) -> Option<T>) -> T {
        wait_for(what, BUILD_WAIT, || {
            assert_eq!(self.process.try_wait().unwrap(), None, "{}", self.read("stderr"));
            ready(self)
        })
    }

    fn exit(&mut self, limit: Duration) -> ExitStatus {
        wait_for("the program to exit", limit, || self.process.try_wait().unwrap())
    }

    /// The id and command line of each process that names the temporary folder.
    fn processes(&self) -> Vec<(u32, String)> {
        let list = Command::new("ps").args(["-A", "-ww", "-o", "pid=", "-o", "args="]).output();
        (String::from_utf8_lossy(&list.unwrap().stdout).lines())
            .filter(|line| line.contains(self.temporary.path().to_str().unwrap()))
            .filter_map(|line| line.trim().split_once(' '))
            .map(|(id, args)| (id.parse().unwrap(), args.to_owned()))
            .collect()
    }

    fn node(&self) -> Option<u32> {
        self.processes().into_iter().find(|(_, args)| args.contains(" start")).map(|(id, _)| id)
    }

    fn ready(&mut self) -> Value {
        let line = self.until("JSON", |run| Some(run.read("stdout")).filter(|s| s.ends_with('\n')));
        serde_json::from_str(&line).unwrap()
    }

    fn assert_nothing_left(&self) {
        assert_eq!(self.processes(), []);
        let files: Vec<_> = fs::read_dir(self.temporary.path()).unwrap().collect();
        assert!(files.is_empty(), "{files:?}");
    }

    fn assert_stops_on(&mut self, name: &str) {
        signal(name, self.process.id());
        assert!(self.exit(SHORT_WAIT).success(), "{}", self.read("stderr"));
        self.assert_nothing_left();
    }

    fn assert_fails_with(&mut self, cause: &str) {
        let (status, stderr) = (self.exit(BUILD_WAIT), self.read("stderr"));
        assert_eq!(status.code(), Some(1), "{stderr}");
        assert!(stderr.contains(cause), "{stderr}");
        self.assert_nothing_left();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if matches!(self.process.try_wait(), Ok(None)) {
            signal("TERM", self.process.id());
        }
    }
}

/// Runs a script until a command fails, and returns its status, stdout and stderr.
pub fn run_script(script: &str) -> (ExitStatus, String, String) {
    let mut shell = Running::new(Command::new("sh").args(["-e", "-c", script]));
    (shell.exit(SHORT_WAIT), shell.read("stdout"), shell.read("stderr"))
}

/// The README's commands, and the refusal that it promises.
fn readme_session() -> (String, String) {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let (_, section) = readme.split_once("## On a real chain").unwrap();
    let (commands, after) = shell_blocks(section).next().unwrap();
    (commands.to_owned(), after.split('`').nth(1).unwrap().to_owned())
}

/// The local addresses of a process's listening TCP sockets, in the kernel's hexadecimal.
#[cfg(target_os = "linux")]
fn listening(id: u32) -> Vec<String> {
    let open: Vec<_> = (fs::read_dir(format!("/proc/{id}/fd")).unwrap())
        .filter_map(|entry| fs::read_link(entry.ok()?.path()).ok())
        .collect();
    let table = |name| fs::read_to_string(format!("/proc/{id}/net/{name}")).unwrap_or_default();
    let is_open = |inode| open.contains(&PathBuf::from(format!("socket:[{inode}]")));
    (format!("{}{}", table("tcp"), table("tcp6")).lines())
        .map(|line| line.split_whitespace().collect::<Vec<_>>())
        .filter(|row| row[3] == "0A" && is_open(row[9].to_owned()))
        .map(|row| row[1].to_owned())
        .collect()
}

/// PATH with every program on it except Go.
fn path_without_go() -> TempDir {
    let links = TempDir::new().unwrap();
    let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap()).collect();
    for program in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
        let link = links.path().join(program.file_name());
        if program.file_name() != "go" && !link.is_symlink() {
            symlink(program.path(), link).unwrap();
        }
    }
    links
}

/// A GET as a page at `origin` makes it. Returns the body, and the origins that may read it.
fn get(url: &str, path: &str, origin: &str) -> (String, Option<String>) {
    let headers = format!("Host: localhost\r\nOrigin: {origin}\r\n");
    let answer = http::call(url, &format!("GET {path}"), &headers, "").unwrap();
    assert_eq!(answer.status, 200, "{url}{path}");
    let allowed =
        answer.head.lines().find_map(|it| it.strip_prefix("access-control-allow-origin: "));
    (answer.body, allowed.map(str::to_owned))
}

fn assert_serves_pages(info: &Value, stderr: &str) {
    let [console, rpc, relayer] =
        ["console", "rpc", "relayer"].map(|it| info[it].as_str().unwrap());
    let game = stderr.split_once("example game at ").unwrap().1.lines().next().unwrap();
    assert!(stderr.contains(console), "{stderr}");
    for page in [console, game] {
        assert!(page.starts_with("http://localhost:"), "{page}");
        assert!(get(page, "/", page).0.contains("<html"));
        assert_eq!(get(rpc, "/status", page).1.as_deref(), Some("*"));
        for origin in [page.to_owned(), page.replace("localhost", "127.0.0.1")] {
            assert_eq!(get(relayer, "/v1/info", &origin).1, Some(origin));
        }
    }
    let config =
        |page| -> Value { serde_json::from_str(&get(page, "/config.json", page).0).unwrap() };
    let (chain, game) = (&config(console)["chains"][0], config(game));
    for field in ["chain_id", "rpc", "relayer"] {
        assert_eq!((&chain[field], &game[field]), (&info[field], &info[field]));
    }
    assert_eq!((&chain["registry"], &game["console"]), (&info["registry"], &info["console"]));
    assert!(game["game"].as_str().unwrap().starts_with("wasm1"));
}

#[test]
fn the_readme_ends_in_a_refused_overspend_and_sigterm_leaves_nothing() {
    let mut devnet = Running::devnet();
    let info = devnet.ready();
    let mut fields: Vec<_> = info.as_object().unwrap().keys().collect();
    fields.sort();
    let mut expected = vec!["binary", "chain_id", "console", "home", "registry", "relayer", "rpc"];
    if devnet.read("stderr").contains("Node is missing") {
        expected.retain(|field| *field != "console");
    } else {
        assert_serves_pages(&info, &devnet.read("stderr"));
    }
    assert_eq!(fields, expected);

    #[cfg(target_os = "linux")]
    {
        let addresses = listening(devnet.node().unwrap());
        assert!(!addresses.is_empty());
        assert!(addresses.iter().all(|address| address.starts_with("0100007F:")), "{addresses:?}");
    }

    let stderr = devnet.read("stderr");
    let suggested = stderr.split_once("Paste this").unwrap().1.split("\n\n").nth(1).unwrap();
    let (commands, refusal) = readme_session();
    // In place of the suggested `cargo run`, which would build it anew. It also answers the prompts.
    let built = format!(
        "subkey() {{ {} \"$@\" --yes; }}",
        subkey_devnet::shell_quote(&crate::support::programs::SUBKEY)
    );
    let (status, printed, complaints) = run_script(&format!("{suggested}\n{built}\n{commands}"));
    assert_eq!((status.code(), commands.lines().count()), (Some(1), 4), "{complaints}");
    assert!(
        refusal.starts_with("allowance_exceeded") && complaints.contains(&refusal),
        "{complaints}"
    );
    assert_eq!(printed.matches("Done in block").count(), 3, "{printed}");
    let client = Client::new(info["rpc"].as_str().unwrap().to_owned());
    assert_eq!(client.balance(&Wallet::named("bob").address, "uatom").unwrap(), 60);

    devnet.assert_stops_on("TERM");
    assert_eq!(devnet.read("stdout").lines().count(), 1);
    assert!(client.height().is_err());
}

#[test]
fn ctrl_c_during_start_up_leaves_nothing() {
    let mut devnet = Running::devnet();
    devnet.until("the node", Running::node);
    devnet.assert_stops_on("INT");
    assert_eq!(devnet.read("stdout"), "");
}

#[test]
fn a_node_that_dies_is_reported() {
    let mut devnet = Running::devnet();
    devnet.ready();
    signal("KILL", devnet.node().unwrap());
    devnet.assert_fails_with("the node stopped (signal: 9");
}

#[test]
fn a_taken_port_is_named() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port().to_string();
    let mut devnet = Running::new(&mut xtask(&["devnet", "--port", &port]));
    devnet.assert_fails_with(&format!("port {port} is taken"));
    assert_eq!(devnet.read("stdout"), "");
}

#[test]
fn without_go_the_devnet_and_ci_fail_and_say_how_to_get_it() {
    let path = path_without_go();
    for task in ["devnet", "test"] {
        Running::new(xtask(&[task]).env("PATH", path.path()).env("CI", "true"))
            .assert_fails_with("Go is not on PATH: install Go");
    }
}
