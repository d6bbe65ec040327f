//! Python source without what cannot change a run: comments, blank lines and blanks at a line's end.

/// Where it is in doubt it keeps a comment, which costs only a rerun.
pub(super) fn without_comments(source: &[u8]) -> Vec<u8> {
    let mut code = Vec::with_capacity(source.len());
    let mut open_quote: Option<&[u8]> = None;
    for (number, line) in source.split(|&byte| byte == b'\n').enumerate() {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let end = comment_start(line, &mut open_quote);
        let names_encoding = line.windows(6).any(|word| word == b"coding");
        let is_directive = number == 0 && line.starts_with(b"#!") || number < 2 && names_encoding;
        let is_text = open_quote.is_some();
        let kept = if is_text || is_directive { line } else { line[..end].trim_ascii_end() };
        if is_text || !kept.is_empty() {
            code.extend(kept);
            code.push(b'\n');
        }
    }
    code
}

/// `open_quote` is that of the string which is open, before the line and after it.
fn comment_start<'a>(line: &'a [u8], open_quote: &mut Option<&'a [u8]>) -> usize {
    // The braces of an f-string may hold its own quotes, and so what looks like a comment after them.
    let (mut at, mut open_braces) = (0, 0_i32);
    while let Some(&byte) = line.get(at) {
        let rest = &line[at..];
        at += match (*open_quote, byte) {
            (Some(_), b'\\') => 2,
            (Some(quote), _) if rest.starts_with(quote) => open_quote.take().map_or(1, <[u8]>::len),
            (Some(_), _) => {
                open_braces += i32::from(byte == b'{') - i32::from(byte == b'}');
                1
            }
            (None, b'#') if open_braces <= 0 => return at,
            (None, b'"' | b'\'') => {
                let length = if rest.starts_with(&[byte; 3]) { 3 } else { 1 };
                open_quote.insert(&rest[..length]).len()
            }
            _ => 1,
        };
    }
    open_quote.take_if(|quote| quote.len() == 1 && !line.ends_with(b"\\"));
    line.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn code(source: &str) -> Vec<u8> {
        without_comments(source.as_bytes())
    }

    #[test]
    fn comments_and_line_ends_do_not_count() {
        let commented = "# Ada's\r\n\r\nx = 'a'  # it's \"one\"\r\n  # end";
        assert_eq!(code(commented), code("x = 'a'\n"));
    }

    #[test]
    fn what_only_looks_like_a_comment_counts() {
        for source in [
            "x = '#1'",
            r"x = 'it\'s #1'",
            "x = '''\n#1\n'''",
            "x = \"\"\"a \" \n\n#1\"\"\"",
            "x = 'a\\\n#1'",
            "x = f\"{d[\"#\"] + 1}\"",
            "#!/usr/bin/python3.1",
            "# coding: latin-1",
        ] {
            assert_ne!(code(source), code(&source.replace('1', "2")), "{source}");
        }
        assert_ne!(code("x = '''\n\n'''"), code("x = '''\n'''"));
    }
}
