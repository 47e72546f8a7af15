//! Explains a map against the one expansion of its group that it comes nearest to.

use normative_abnf::suggest::closest;
use normative_cbor::{Item, Members};

use super::finding::{Fault, Finding, MOST_FAULTS, Score};
use super::{Explainer, credit, describe, is_literal};
use crate::error::counted;
use crate::recurse;
use crate::validate::map::{Assignment, Body, Links, Plan, Slot, Tables};
use crate::validate::program::{Id, Origin, UNBOUNDED};
use crate::validate::report::{FailureKind, Step};

/// What a member adds to a score when its key is one that the model names.
const NAMED_KEY: i64 = 6;

/// How the members bear on one part, or on a sequence of them.
#[derive(Clone, Copy, Default)]
struct Fit {
    score: Score,
    /// The most members that any one entry in it could claim.
    claims: u64,
    /// Whether a key that it names is present.
    is_named: bool,
}

struct MapExplainer<'e, 'm, 'p, 'a, 'd> {
    explainer: &'e mut Explainer<'m, 'p>,
    links: Links<'a, 'd>,
    ty: Id,
    map: Item<'d>,
    fits: Vec<Option<Fit>>,
    slots: Vec<Slot>,
    /// Required choices of which no alternative is in sight.
    undecided: Vec<usize>,
    assignment: Assignment,
    finding: Finding,
}

impl Explainer<'_, '_> {
    pub(super) fn map<'d>(
        &mut self,
        ty: Id,
        plan: &Plan,
        map: Item<'d>,
        members: Members<'d>,
    ) -> Finding {
        let mut tables = Tables::default();
        let mut this = MapExplainer {
            links: Links::new(self.machine, plan, members, &mut tables),
            explainer: self,
            ty,
            map,
            fits: vec![None; plan.parts.len()],
            slots: Vec::new(),
            undecided: Vec::new(),
            assignment: Assignment::default(),
            finding: Finding::near(),
        };
        this.expand(0, 1);
        this.assignment
            .run(this.explainer.machine, &mut this.links, &this.slots);
        this.judge();
        this.finding
    }
}

impl MapExplainer<'_, '_, '_, '_, '_> {
    fn fit(&mut self, part: usize) -> Fit {
        if let Some(known) = self.fits[part] {
            return known;
        }
        let plan = self.links.plan;
        let mut fit = match &plan.parts[part].body {
            Body::Members(_) => self.fit_of_members(part),
            Body::Choice(alternatives) => recurse(|| {
                let fits = alternatives
                    .iter()
                    .map(|sequence| self.fit_of_sequence(sequence));
                fits.rev()
                    .max_by_key(|fit| (fit.is_named, fit.score.rank()))
                    .unwrap_or_default()
            }),
            Body::Again(_) => Fit::default(),
        };
        match (fit.claims, plan.parts[part].min) {
            (0, 0) => fit.score = Score::default(),
            (0, _) => fit.score = Score::MISSING,
            _ => {}
        }
        *self.fits[part].insert(fit)
    }

    fn fit_of_sequence(&mut self, sequence: &[usize]) -> Fit {
        let mut whole = Fit::default();
        for fit in sequence.iter().map(|&part| self.fit(part)) {
            whole.score += fit.score;
            whole.claims = whole.claims.max(fit.claims);
            whole.is_named |= fit.is_named;
        }
        whole
    }

    fn fit_of_members(&mut self, part: usize) -> Fit {
        let (mut fit, mut looked_into) = (Fit::default(), 0);
        for link in self.links.of_part(part).collect::<Vec<_>>() {
            let fits = self.links.fits(self.explainer.machine, link);
            looked_into += usize::from(!fits);
            if fits || looked_into <= MOST_FAULTS {
                fit.score += self.score_of(link);
            }
            fit.claims += 1;
            fit.is_named |= self.is_named(link);
        }
        fit
    }

    /// Whether the pair's key is a constant, rather than a wildcard.
    fn is_named(&self, link: usize) -> bool {
        let pair = self.links.pair(link);
        pair.is_indexed || is_literal(self.explainer.program, pair.key)
    }

    fn score_of(&mut self, link: usize) -> Score {
        let (program, pair) = (self.explainer.program, self.links.pair(link));
        let (value, is_named) = (
            self.links.members[self.links.member(link)].1,
            self.is_named(link),
        );
        let literal = u32::from(is_named && is_literal(program, pair.value));
        let key = if is_named { NAMED_KEY } else { 0 };
        if self.links.fits(self.explainer.machine, link) {
            Score {
                hits: literal,
                ..Score::of(key + credit(program, pair.value, value))
            }
        } else {
            Score {
                misses: literal,
                ..Score::of(key + self.explainer.explain(pair.value, value).score.credit)
            }
        }
    }

    /// Adds the slots of a part that occurs `times` times, taking the nearest alternatives.
    fn expand(&mut self, part: usize, times: u64) {
        let plan = self.links.plan;
        let (min, max) = (
            plan.parts[part].min.saturating_mul(times),
            plan.parts[part].max.saturating_mul(times),
        );
        let slot = Slot {
            part,
            min,
            max,
            branch: None,
        };
        let Body::Choice(alternatives) = &plan.parts[part].body else {
            return self.slots.push(slot);
        };
        let mut ranked: Vec<_> = alternatives
            .iter()
            .map(|sequence| (self.fit_of_sequence(sequence), sequence))
            .collect();
        ranked.sort_by_key(|(fit, _)| std::cmp::Reverse((fit.is_named, fit.score.rank())));
        let mut used = 0u64;
        for (index, (fit, sequence)) in ranked.iter().enumerate() {
            let is_evident = fit.is_named && (index == 0 || fit.score.misses == 0)
                || fit.claims > 0 && !self.has_names(sequence);
            let is_forced =
                used < min && (index == 0 && (ranked.len() == 1 || fit.score.credit >= 0));
            if used < max && (is_evident || is_forced) {
                let times = fit
                    .claims
                    .max(if ranked.len() == 1 { min } else { 1 })
                    .clamp(1, max - used);
                recurse(|| sequence.iter().for_each(|&inner| self.expand(inner, times)));
                used = if fit.claims == 0 { max } else { used + times };
            }
        }
        if used < min {
            self.undecided.push(part);
        } else if used < max {
            self.slots.push(Slot { min: 0, ..slot });
        }
    }

    /// Whether the sequence needs a key that the model names.
    fn has_names(&self, sequence: &[usize]) -> bool {
        sequence
            .iter()
            .flat_map(|&part| self.first_keys(part))
            .any(|key| is_literal(self.explainer.program, key))
    }

    /// The keys of which a part needs one first.
    fn first_keys(&self, part: usize) -> Vec<Id> {
        let plan = self.links.plan;
        match &plan.parts[part].body {
            _ if plan.parts[part].min == 0 => Vec::new(),
            Body::Members(pairs) => plan.pairs[pairs.clone()]
                .iter()
                .map(|pair| pair.key)
                .collect(),
            Body::Choice(alternatives) => recurse(|| {
                let first = |sequence: &Vec<usize>| {
                    sequence
                        .iter()
                        .map(|&inner| self.first_keys(inner))
                        .find(|keys| !keys.is_empty())
                };
                alternatives.iter().filter_map(first).flatten().collect()
            }),
            Body::Again(_) => Vec::new(),
        }
    }

    /// Scores each member and reports those without a place, then the entries without a member.
    fn judge(&mut self) {
        let mut excused = Vec::new();
        let (mut strays, mut refused) = (Vec::new(), 0);
        for member in 0..self.links.members.len() {
            if let Some(link) = self.assignment.placement(member) {
                let score = self.score_of(link);
                self.finding.score += score;
            } else if let Some(link) = self.refuser(member) {
                refused += 1;
                excused.push(self.links.pair(link).part);
                if refused <= MOST_FAULTS {
                    self.wrong_value(member, link);
                }
            } else {
                self.finding.score.credit -= 1;
                strays.push(member);
            }
        }
        // With a wrong discriminator it is open which entries apply.
        let has_choices = self
            .links
            .plan
            .parts
            .iter()
            .any(|part| matches!(&part.body, Body::Choice(all) if all.len() > 1));
        let kept = if has_choices && self.finding.score.misses > 0 {
            1
        } else {
            MOST_FAULTS
        };
        let meant: Vec<u32> = strays
            .iter()
            .take(MOST_FAULTS)
            .flat_map(|&member| self.stray(member))
            .collect();
        excused.extend(
            meant
                .iter()
                .map(|&pair| self.links.plan.pairs[pair as usize].part),
        );
        self.missing(&excused);
        self.finding.faults.truncate(kept);
    }

    /// The link that an unplaced member's value fails at, if its key has a place.
    fn refuser(&mut self, member: usize) -> Option<usize> {
        if self.assignment.first_fit(member).is_some() {
            return None;
        }
        let active = self
            .links
            .of_member(member)
            .filter(|&link| self.is_active(link));
        let lock = self.assignment.lock(member);
        let candidates: Vec<_> = lock
            .into_iter()
            .chain(active.take_while(|_| lock.is_none()))
            .collect();
        candidates
            .into_iter()
            .rev()
            .max_by_key(|&link| self.score_of(link).credit)
    }

    fn is_active(&self, link: usize) -> bool {
        self.slots
            .iter()
            .any(|slot| slot.part == self.links.pair(link).part)
    }

    fn wrong_value(&mut self, member: usize, link: usize) {
        let score = self.score_of(link);
        self.finding.score += score;
        let ((key, value), pair) = (self.links.members[member], self.links.pair(link));
        // If no alternative knows this discriminator, they all say what they wanted.
        let mut links: Vec<_> = self
            .links
            .of_member(member)
            .filter(|&link| self.is_named(link))
            .collect();
        if score.misses == 0
            || links
                .iter()
                .any(|&link| self.links.fits(self.explainer.machine, link))
        {
            links = vec![link];
        }
        links.sort_by_key(|&other| other != link);
        let (child, _) = self
            .explainer
            .nearest(links.iter().map(|&link| self.links.pair(link).value), value);
        self.finding.adopt(
            child,
            &Step::Key(describe::notation(key, 2)),
            Some(pair.origin),
        );
    }

    /// Reports a member whose key has no place. Gives the pairs that it was probably meant for.
    fn stray(&mut self, member: usize) -> Vec<u32> {
        let (program, plan, key) = (
            self.explainer.program,
            self.links.plan,
            self.links.members[member].0,
        );
        let mut fault = Fault::new(
            FailureKind::UnexpectedKey,
            key,
            Vec::new(),
            program.origin(self.ty),
        );
        let mut meant = Vec::new();
        if let Some(slot) = self
            .assignment
            .first_fit(member)
            .map(|slot| self.slots[slot])
        {
            fault.site = plan.parts[slot.part].origin;
            fault.note = Some(format!(
                "this entry has room for only {}",
                counted(slot.max as usize, "member")
            ));
        } else if let Some(link) = self.links.of_member(member).next() {
            fault.site = self.links.pair(link).origin;
            fault.note = Some(
                "this entry is in an alternative that does not go with the other members".into(),
            );
        } else if let Some((site, note)) = self.objection_to(key) {
            (fault.site, fault.note) = (site, Some(note));
        } else if let Some((name, pairs)) =
            key.as_text().and_then(|text| self.absent_key_like(&text))
        {
            fault.help = Some(format!("did you mean {name:?}?"));
            meant = pairs;
        } else {
            let is_absent = |part: usize| {
                self.links.of_part(part).next().is_none() || plan.parts[part].max == UNBOUNDED
            };
            let open = self
                .slots
                .iter()
                .filter(|slot| is_absent(slot.part))
                .flat_map(|slot| self.keys(slot.part));
            let open: Vec<Id> = open.filter(|&key| program.shape(key).maybe != 0).collect();
            fault.note = (!open.is_empty())
                .then(|| format!("a further key may be {}", describe::types(program, &open)));
        }
        self.finding.push(fault);
        meant
    }

    /// The entry that would take `key` but for a control on it, and what the control has to say.
    fn objection_to(&mut self, key: Item<'_>) -> Option<(Origin, String)> {
        let plan = self.links.plan;
        plan.keys.for_item(key).iter().find_map(|&pair| {
            let pair = &plan.pairs[pair as usize];
            let mut finding =
                Some(self.explainer.explain(pair.key, key)).filter(|it| it.is_near)?;
            Some((pair.origin, finding.faults.swap_remove(0).note?))
        })
    }

    fn keys(&self, part: usize) -> impl Iterator<Item = Id> {
        let plan = self.links.plan;
        let pairs = if let Body::Members(pairs) = &plan.parts[part].body {
            pairs.clone()
        } else {
            0..0
        };
        plan.pairs[pairs].iter().map(|pair| pair.key)
    }

    /// The key that `text` seems to be a misspelling of, if the map does not have it.
    fn absent_key_like(&self, text: &str) -> Option<(String, Vec<u32>)> {
        let is_absent = |name: &str| {
            self.links
                .members
                .iter()
                .all(|(key, _)| key.as_text().as_deref() != Some(name))
        };
        let mut known: Vec<_> = self.links.plan.keys.texts().collect();
        known.sort_unstable_by_key(|&(name, pairs)| (pairs, name));
        let name =
            closest(text, known.iter().map(|known| known.0)).filter(|name| is_absent(name))?;
        known
            .iter()
            .find(|known| known.0 == name)
            .map(|&(name, pairs)| (name.into(), pairs.into()))
    }

    fn missing(&mut self, excused: &[usize]) {
        let plan = self.links.plan;
        let short = self.slots.iter().enumerate().filter_map(|(index, slot)| {
            let load = self.assignment.load(index)
                + excused.iter().filter(|&&part| part == slot.part).count() as u64;
            (load < slot.min && matches!(plan.parts[slot.part].body, Body::Members(_)))
                .then_some((slot.part, slot.min, load))
        });
        let is_open = |&&part: &&usize| {
            !excused
                .iter()
                .any(|inner| (part..plan.parts[part].end).contains(inner))
        };
        let undecided = self
            .undecided
            .iter()
            .filter(is_open)
            .map(|&part| (part, 1, 0));
        for (part, needed, load) in short.chain(undecided).collect::<Vec<_>>() {
            if let Some(link) = self.taken_by_wildcard(part) {
                self.wrong_value(self.links.member(link), link);
                continue;
            }
            let mut fault = Fault::new(
                FailureKind::MissingKey,
                self.map,
                self.first_keys(part),
                plan.parts[part].origin,
            );
            if needed > 1 {
                fault.note = Some(format!(
                    "this entry needs {needed} members here, and has {load}"
                ));
            } else if let Some(name) = self.present_key_like(&fault.expected) {
                fault.help = Some(format!("is {name:?} a misspelling of it?"));
            }
            self.finding.score += Score::MISSING;
            self.finding.push(fault);
        }
    }

    /// A member with the very key that `part` needs, which went elsewhere for its value.
    fn taken_by_wildcard(&mut self, part: usize) -> Option<usize> {
        let is_placed = |link| self.assignment.placement(self.links.member(link)).is_some();
        let named = self
            .links
            .of_part(part)
            .filter(|&link| self.is_named(link) && is_placed(link));
        let named: Vec<usize> = named.collect();
        named
            .into_iter()
            .find(|&link| !self.links.fits(self.explainer.machine, link))
    }

    /// A key that only a wildcard takes, and that looks like one of the missing `keys`.
    fn present_key_like(&self, keys: &[Id]) -> Option<String> {
        let program = self.explainer.program;
        let is_unnamed = |&member: &usize| {
            self.links
                .of_member(member)
                .all(|link| !self.links.pair(link).is_indexed)
        };
        let unnamed = (0..self.links.members.len()).filter(is_unnamed);
        let present: Vec<_> = unnamed
            .filter_map(|member| self.links.members[member].0.as_text())
            .collect();
        describe::alternatives(program, keys)
            .into_iter()
            .find_map(|key| match program.real(key).value()? {
                crate::syntax::Value::Text(name) => {
                    closest(&name, present.iter().map(|text| &**text)).map(Into::into)
                }
                _ => None,
            })
    }
}
