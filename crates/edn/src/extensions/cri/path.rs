//! A URI's path without its dot segments (RFC 3986, Section 5.2.4).

pub(super) struct Path<'a> {
    pub(super) rooted: bool,
    /// How many segments of the base a relative path replaces.
    pub(super) discard: usize,
    /// Still percent-encoded.
    pub(super) segments: Vec<&'a str>,
}

impl<'a> Path<'a> {
    pub(super) fn new(text: &'a str, is_reference: bool) -> Self {
        let mut path = Self {
            rooted: text.starts_with('/'),
            discard: 0,
            segments: Vec::new(),
        };
        if text.is_empty() {
            return path;
        }
        let relative = is_reference && !path.rooted;
        path.discard = usize::from(relative);
        let mut ends_in_dots = false;
        for segment in text.strip_prefix('/').unwrap_or(text).split('/') {
            let dots = segment.to_ascii_lowercase().replace("%2e", ".");
            ends_in_dots = dots == "." || dots == "..";
            if !ends_in_dots {
                path.segments.push(segment);
            } else if dots == ".." {
                let popped = path.segments.pop().is_some();
                path.discard += usize::from(relative && !popped);
                // `a:b/../c` becomes `a:/c`.
                path.rooted |= !relative && popped && path.segments.is_empty();
            }
        }
        if ends_in_dots {
            path.segments.push("");
        }
        // What dots leave of a rootless path may start with a slash, or be nothing.
        if !relative && !path.rooted && path.segments.first() == Some(&"") {
            path.segments.remove(0);
            path.rooted = true;
        }
        path
    }
}
