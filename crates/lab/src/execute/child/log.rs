//! What a program prints for people. Of a long log, the start and the end are kept.

use std::collections::VecDeque;

const HEAD_BYTES: usize = 256 << 10;
const TAIL_BYTES: usize = 768 << 10;
const LAST_LINES: usize = 30;
const LAST_CHARACTERS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Log {
    head: Vec<u8>,
    tail: VecDeque<u8>,
    left_out: usize,
}

impl Log {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        let (first, rest) = bytes.split_at(bytes.len().min(HEAD_BYTES - self.head.len()));
        self.head.extend(first);
        self.tail.extend(rest);
        let excess = self.tail.len().saturating_sub(TAIL_BYTES);
        self.left_out += self.tail.drain(..excess).len();
    }

    pub(crate) fn text(&self) -> String {
        let gap = match self.left_out {
            0 => String::new(),
            count => format!("\n[{count} bytes are left out]\n"),
        };
        let bytes = self.head.iter().chain(gap.as_bytes()).chain(&self.tail);
        String::from_utf8_lossy(&Vec::from_iter(bytes.copied())).into_owned()
    }

    /// The end of a message that says why a program failed: its whole traceback, or else its last lines.
    pub(crate) fn error_tail(&self) -> String {
        let text = self.text();
        let lines = Vec::from_iter(text.lines().map(|it| it.replace(char::is_control, " ")));
        let lines =
            Vec::from_iter(lines.iter().map(|it| it.trim_end()).filter(|it| !it.is_empty()));
        let traceback = lines.iter().position(|it| it.starts_with("Traceback (most recent"));
        let last = lines[traceback.unwrap_or(lines.len().saturating_sub(LAST_LINES))..].join("\n");
        let last = &last[last.char_indices().rev().nth(LAST_CHARACTERS).map_or(0, |it| it.0)..];
        match last {
            "" => String::new(),
            _ if last.contains('\n') => format!("; the end of its error output:\n{last}"),
            _ => format!("; the end of its error output: {last}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_log_keeps_its_ends() {
        let mut log = Log::default();
        log.add(b"first\n");
        (0..2 << 10).for_each(|_| log.add(&[b'.'; 1 << 10]));
        log.add(b"\nTraceback (most recent call last):\r\n  here\n\nError");
        let text = log.text();
        assert!(text.starts_with("first\n") && text.contains("bytes are left out"));
        assert!(text.len() < HEAD_BYTES + TAIL_BYTES + 40);
        assert_eq!(
            log.error_tail(),
            "; the end of its error output:\nTraceback (most recent call last):\n  here\nError"
        );
    }
}
