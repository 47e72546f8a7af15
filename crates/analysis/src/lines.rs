//! The lines of a text.

/// Each line with its offset, without its ending, which is LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
        let line = (start, &rest[..length]);
        start += length
            + if rest[length..].starts_with("\r\n") {
                2
            } else {
                1
            };
        Some(line)
    })
}
