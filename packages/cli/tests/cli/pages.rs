//! Reads the commands out of a page of the docs. The node suite uses it too.

/// Each `sh` block, with the text between it and the next.
pub fn shell_blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```sh\n").skip(1).map(|rest| rest.split_once("```").unwrap())
}
