//! Small random grammars over `a`, `b` and `c`, with the start rule `s`.

use fastrand::Rng;

const NAMES: [&str; 3] = ["s", "t", "a-rather-long-name"];

/// An `untidy` one has line breaks and numbered comments wherever ABNF allows them.
pub(crate) fn grammar(rng: &mut Rng, untidy: bool) -> String {
    let mut writer = Writer {
        rng,
        untidy,
        text: String::new(),
        comments: 0,
    };
    for (name, operator) in NAMES
        .into_iter()
        .map(|name| (name, "="))
        .chain([("t", "=/")])
    {
        if untidy && writer.rng.bool() {
            let lead = ["\n", "", "\n\n  "][writer.rng.usize(..3)];
            writer.comment(lead);
        }
        writer.untidy = untidy && writer.rng.u8(..3) > 0;
        writer.text += name;
        writer.token(operator);
        writer.alternation(if untidy { 3 } else { 2 });
        if untidy && writer.rng.bool() {
            writer.comment(" ");
        } else {
            writer.text += "\n";
        }
    }
    writer.text
}

struct Writer<'a> {
    rng: &'a mut Rng,
    untidy: bool,
    text: String,
    comments: usize,
}

impl Writer<'_> {
    fn comment(&mut self, lead: &str) {
        self.comments += 1;
        self.text += &format!("{lead}; note {} \"(\n", self.comments);
    }

    fn token(&mut self, token: &str) {
        while self.untidy && self.rng.u8(..12) == 0 {
            if self.rng.bool() {
                self.comment(" ")
            } else {
                self.text += "\n"
            }
        }
        self.text += " ";
        self.text += token;
    }

    fn alternation(&mut self, depth: u32) {
        for alternative in 0..self.rng.usize(1..4) {
            if alternative > 0 {
                self.token("/");
            }
            (0..self.rng.usize(1..3)).for_each(|_| self.element(depth));
        }
    }

    fn element(&mut self, depth: u32) {
        const LEAVES: [&str; 7] = [
            "\"a\"", "%s\"b\"", "%x61-63", "%d97.98", "\"\"", "<a;b>", "\"b\"",
        ];
        let repeat = ["", "", "", "", "*", "1*", "2", "*2", "2*3"][self.rng.usize(..9)];
        let (open, close) = match self.rng.u8(..8) {
            0 if depth > 0 => ("(", ")"),
            1 if depth > 0 => ("[", "]"),
            2 | 3 => (NAMES[self.rng.usize(..NAMES.len())], ""),
            _ => (LEAVES[self.rng.usize(..LEAVES.len())], ""),
        };
        self.token(&format!("{repeat}{open}"));
        if !close.is_empty() {
            self.alternation(depth - 1);
            self.token(close);
        }
    }
}
