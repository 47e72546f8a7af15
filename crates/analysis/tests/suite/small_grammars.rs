//! Random grammars over two letters, and their languages by brute force.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;
use normative_abnf::Grammar;

pub(crate) type Language = BTreeSet<String>;

#[derive(Clone)]
enum Term {
    Text(&'static str),
    AnyLetter,
    Rule(usize),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat(usize, Option<usize>, Box<Term>),
}

/// Rule `n` is called `r{n}`, unless `names` says otherwise.
#[derive(Clone)]
pub(crate) struct Small {
    rules: Vec<Term>,
    pub(crate) names: Vec<String>,
}

impl Small {
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(1..=4);
        let rules = (0..count)
            .map(|_| Term::Choice((0..rng.usize(1..=3)).map(|_| term(rng, count, 2)).collect()));
        Self {
            rules: rules.collect(),
            names: (0..count).map(|index| format!("r{index}")).collect(),
        }
    }

    /// A copy with one to three edits, of which about half keep the language.
    pub(crate) fn mutated(&self, rng: &mut Rng) -> Self {
        let mut copy = self.clone();
        for _ in 0..rng.usize(1..=3) {
            let rule = rng.usize(..self.rules.len());
            if rule > 0 && rng.u8(..6) == 0 {
                copy.names[rule] = format!("n{rule}");
            } else {
                let rules = copy.rules.clone();
                mutate(&mut copy.rules[rule], &rules, rng);
            }
        }
        copy
    }

    pub(crate) fn load(&self) -> Grammar {
        Grammar::parse(&self.to_string()).unwrap()
    }

    /// For each rule, its strings within `universe`, which must hold all its own substrings.
    pub(crate) fn languages(&self, universe: &Language) -> Vec<Language> {
        let mut known = vec![Language::new(); self.rules.len()];
        loop {
            let next: Vec<_> = self
                .rules
                .iter()
                .map(|body| strings(body, &known, universe))
                .collect();
            if next == known {
                return known;
            }
            known = next;
        }
    }

    pub(crate) fn accepts(&self, rule: usize, text: &str) -> bool {
        let spans = (0..=text.len()).flat_map(|end| (0..=end).map(move |start| start..end));
        self.languages(&spans.map(|span| text[span].to_owned()).collect())[rule].contains(text)
    }

    fn abnf(&self, term: &Term) -> String {
        let join = |terms: &[Term], separator| {
            terms
                .iter()
                .map(|term| self.abnf(term))
                .collect::<Vec<_>>()
                .join(separator)
        };
        match term {
            Term::Text(text) => format!("%s\"{text}\""),
            Term::AnyLetter => "%x61-62".to_owned(),
            Term::Rule(rule) => self.names[*rule].clone(),
            Term::Sequence(terms) => format!("({})", join(terms, " ")),
            Term::Choice(terms) => format!("({})", join(terms, " / ")),
            Term::Repeat(0, Some(1), term) => format!("[{}]", self.abnf(term)),
            Term::Repeat(min, max, term) => format!(
                "{min}*{}({})",
                max.map_or(String::new(), |max| max.to_string()),
                self.abnf(term)
            ),
        }
    }
}

impl fmt::Display for Small {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.names
            .iter()
            .zip(&self.rules)
            .try_for_each(|(name, body)| writeln!(f, "{name} = {}", self.abnf(body)))
    }
}

/// Every string over the two letters with at most `length` of them.
pub(crate) fn universe(length: usize) -> Language {
    let spell = |length, bits: u32| {
        (0..length)
            .map(|place| if bits >> place & 1 == 0 { 'a' } else { 'b' })
            .collect()
    };
    (0..=length)
        .flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits)))
        .collect()
}

fn term(rng: &mut Rng, rules: usize, depth: usize) -> Term {
    let several = |rng: &mut Rng| {
        (0..rng.usize(2..=3))
            .map(|_| term(rng, rules, depth - 1))
            .collect()
    };
    match rng.u8(..if depth == 0 { 6 } else { 14 }) {
        0..=2 => Term::Text(["a", "b", "a", "b", "ab", "ba", ""][rng.usize(..7)]),
        3 => Term::AnyLetter,
        4 | 5 => Term::Rule(rng.usize(..rules)),
        6..=10 => Term::Sequence(several(rng)),
        11 => Term::Choice(several(rng)),
        _ => repeat(term(rng, rules, depth - 1), rng),
    }
}

fn repeat(term: Term, rng: &mut Rng) -> Term {
    let (min, max) = [
        (0, Some(1)),
        (0, None),
        (1, None),
        (2, None),
        (2, Some(2)),
        (1, Some(3)),
    ][rng.usize(..6)];
    Term::Repeat(min, max, Box::new(term))
}

fn mutate(target: &mut Term, rules: &[Term], rng: &mut Rng) {
    match (&mut *target, rng.u8(..8)) {
        (Term::Sequence(terms) | Term::Choice(terms), 0..=5) => {
            let place = rng.usize(..terms.len());
            mutate(&mut terms[place], rules, rng);
        }
        (Term::Repeat(_, _, inner), 0..=2) => mutate(inner, rules, rng),
        (Term::Repeat(min, None, inner), 3..=5) if *min > 0 => {
            *target = Term::Sequence(vec![
                Term::Repeat(*min - 1, None, inner.clone()),
                (**inner).clone(),
            ]);
        }
        (Term::Repeat(_, _, inner), _) => *target = repeat((**inner).clone(), rng),
        (Term::Choice(terms), 6) => terms.reverse(),
        (Term::Rule(rule), 0..=4) => *target = rules[*rule].clone(),
        (Term::AnyLetter, 0..=3) => *target = Term::Choice(vec![Term::Text("b"), Term::Text("a")]),
        (_, edit) if edit % 2 == 1 => {
            *target = Term::Choice(vec![target.clone(), term(rng, rules.len(), 1)])
        }
        _ => *target = term(rng, rules.len(), 1),
    }
}

fn strings(term: &Term, rules: &[Language], universe: &Language) -> Language {
    let then = |heads: &Language, tails: &Language| -> Language {
        let splits = |text: &&String| {
            (0..=text.len()).any(|cut| heads.contains(&text[..cut]) && tails.contains(&text[cut..]))
        };
        universe.iter().filter(splits).cloned().collect()
    };
    let of = |texts: &[&str]| {
        texts
            .iter()
            .filter(|&&text| universe.contains(text))
            .map(|&text| text.to_owned())
            .collect()
    };
    let inner = |term| strings(term, rules, universe);
    match term {
        Term::Text(text) => of(&[text]),
        Term::AnyLetter => of(&["a", "b"]),
        Term::Rule(rule) => rules[*rule].clone(),
        Term::Sequence(terms) => terms
            .iter()
            .fold(of(&[""]), |heads, term| then(&heads, &inner(term))),
        Term::Choice(terms) => terms.iter().flat_map(inner).collect(),
        Term::Repeat(min, max, term) => {
            let item = inner(term);
            let mut all = (0..*min).fold(of(&[""]), |heads, _| then(&heads, &item));
            for _ in *min..max.unwrap_or(usize::MAX) {
                let longer = then(&all, &item);
                if longer.is_subset(&all) {
                    break;
                }
                all.extend(longer);
            }
            all
        }
    }
}
