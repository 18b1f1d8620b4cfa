//! Tables, colour, a spinner and a question on a terminal, and plain text in a pipe.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    time::Duration,
};

use anyhow::{Result, bail, ensure};
use console::Style;
use cosmwasm_std::Timestamp;
use indicatif::ProgressBar;
use subkey_explain::escape;
use unicode_width::UnicodeWidthStr;

use crate::{flags::typed::in_both_units, terminal};

const SPINNER_TICK: Duration = Duration::from_millis(100);
const GAP: usize = 2;

/// Colour goes on after the text has been escaped, and `console` leaves it out of a pipe.
fn styled(line: impl Display, style: Style) -> String {
    let line = escape(&in_both_units(&line.to_string()));
    let style = match line.trim_start().split_once(':') {
        Some(("warning", _)) => style.yellow(),
        Some(("ALARM", _)) => style.red().bold(),
        _ => style,
    };
    format!("{}\n", style.apply_to(line))
}

/// A result, on stdout.
pub fn print(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    let text: String = lines.into_iter().map(|line| styled(line, Style::new())).collect();
    terminal::print_trusted(text.as_bytes())
}

/// What leads up to it, on stderr.
pub fn tell(lines: impl IntoIterator<Item = impl Display>) {
    let text: String = lines.into_iter().map(|it| styled(it, Style::new().for_stderr())).collect();
    // There is nowhere left to report a failure of this write.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn table<const N: usize>(header: [&str; N], rows: Vec<[String; N]>) -> Result<()> {
    let rows = rows.into_iter().map(|row| row.map(|cell| escape(&in_both_units(&cell))));
    let rows: Vec<_> = [header.map(str::to_owned)].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<_> = (0..N).map(width).collect();
    let mut text = String::new();
    for (index, row) in rows.iter().enumerate() {
        let cells = row.iter().zip(&widths);
        let line: String = cells
            .map(|(cell, width)| cell.clone() + &" ".repeat(width + GAP - cell.width()))
            .collect();
        let style = if index == 0 { Style::new().bold() } else { Style::new() };
        text += &format!("{}\n", style.apply_to(line.trim_end()));
    }
    terminal::print_trusted(text.as_bytes())
}

pub fn time(time: Timestamp) -> String {
    let whole = Timestamp::from_seconds(time.seconds());
    subkey_api::describe_expiration(cw_utils::Expiration::AtTime(whole))
}

/// Shows nothing unless stderr is a terminal.
pub fn waiting<T>(what: &'static str, work: impl FnOnce() -> T) -> T {
    let spinner = ProgressBar::new_spinner().with_message(what);
    spinner.enable_steady_tick(SPINNER_TICK);
    let result = work();
    spinner.finish_and_clear();
    result
}

pub fn confirm(question: &str, yes: bool) -> Result<()> {
    if yes {
        return Ok(());
    }
    ensure!(io::stdin().is_terminal(), "there is no terminal to ask on; add --yes to go ahead");
    write!(io::stderr(), "{question} [y/N] ")?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    if !matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
        bail!("you did not say yes, so nothing was done");
    }
    Ok(())
}
