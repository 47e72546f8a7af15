//! Draws a value of a type. Whatever may go wrong is tested on the spot and drawn again.

use fastrand::Rng;
use normative_cbor::{Document, Writer, json};
use rustc_hash::FxHashMap;

use super::Options;
use super::costs::{Context, Costs, NEVER};
use crate::recurse;
use crate::validate::Validator;
use crate::validate::program::{Id, Node, Program};
use crate::validate::shape::{ALL, Kinds};

/// How often a whole instance, an array or a map is drawn before giving up.
pub(super) const TRIES: usize = 12;
/// The steps allowed for one instance, besides some for each item that it has to have.
const STEPS: u64 = 300_000;
const MAX_DEPTH: usize = 4000;

/// The type for which no value was found.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stuck(pub(super) Id);

/// One item, encoded.
pub(super) type Sample = Result<Vec<u8>, Stuck>;

/// What the surroundings ask of a value. The kinds and the length are hints.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub(super) json: bool,
    pub(super) kinds: Kinds,
    pub(super) length: Option<u64>,
    /// How many items it may have beyond the least.
    pub(super) spare: u64,
}

impl Wish {
    pub(super) fn new(json: bool, spare: u64) -> Self {
        Self {
            json,
            kinds: ALL,
            length: None,
            spare,
        }
    }
}

pub(super) struct Sampler<'v> {
    pub(super) validator: &'v Validator,
    pub(super) program: &'v Program,
    pub(super) costs: Costs,
    pub(super) options: Options,
    pub(super) rng: Rng,
    pub(super) grammars: FxHashMap<Id, Option<normative_analysis::generate::Generator>>,
    steps_left: u64,
    depth: usize,
    /// Where the last draw failed for a reason other than the limits.
    last_stuck: Option<Stuck>,
}

impl<'v> Sampler<'v> {
    pub(super) fn new(validator: &'v Validator, costs: Costs, options: Options) -> Self {
        let (program, rng, grammars) = (
            &*validator.program,
            Rng::with_seed(options.seed),
            FxHashMap::default(),
        );
        Self {
            validator,
            program,
            costs,
            options,
            rng,
            grammars,
            steps_left: 0,
            depth: 0,
            last_stuck: None,
        }
    }

    pub(super) fn instance(&mut self) -> Result<Document<'static>, Stuck> {
        let (root, Options { json, size, .. }) = (self.validator.root, self.options);
        let least = self.costs.of(root, Context::of_type(json));
        let size = size.min(self.options.max_size.saturating_sub(least));
        self.steps_left = least
            .saturating_add(size)
            .saturating_mul(16)
            .saturating_add(STEPS);
        self.last_stuck = None;
        let bytes = self.tested(root, json, TRIES, |this, _| {
            this.sample(root, Wish::new(json, size))
        })?;
        self.document(bytes, json).ok_or(Stuck(root))
    }

    /// The item as a reader of CBOR, or of JSON, would see it.
    pub(super) fn document(&self, bytes: Vec<u8>, as_json: bool) -> Option<Document<'static>> {
        let options = &self.validator.limits.data;
        let document = Document::parse_with(bytes, options).ok()?;
        if !as_json {
            return Some(document);
        }
        let written = json::write(document.root())
            .ok()
            .filter(|written| written.losses.is_empty())?;
        json::read(written.text.as_bytes(), options).ok()
    }

    /// Counts steps, and fails once they are used up.
    pub(super) fn spend(&mut self, steps: u64, ty: Id) -> Result<(), Stuck> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 {
            Err(self.last_stuck.unwrap_or(Stuck(ty)))
        } else {
            Ok(())
        }
    }

    /// The first of `tries` draws that matches `ty`. A part that got stuck has had its own tries,
    /// so it is given only one more.
    pub(super) fn tested(
        &mut self,
        ty: Id,
        json: bool,
        tries: usize,
        mut draw: impl FnMut(&mut Self, usize) -> Sample,
    ) -> Sample {
        let mut inner = None;
        for attempt in 0..tries {
            match draw(self, attempt) {
                Ok(bytes) if self.is_instance(ty, &bytes, json) => return Ok(bytes),
                Ok(bytes) => self.spend(1 + bytes.len() as u64 / 64, ty)?,
                Err(Stuck(at)) if at == ty => {}
                Err(stuck) if inner.replace(stuck).is_some() => return Err(stuck),
                Err(_) => {}
            }
        }
        Err(*self.last_stuck.insert(inner.unwrap_or(Stuck(ty))))
    }

    fn is_instance(&mut self, ty: Id, bytes: &[u8], json: bool) -> bool {
        let Some(document) = self.document(bytes.to_vec(), json) else {
            return false;
        };
        let (verdict, searched) = self.validator.judge(ty, document.root());
        self.steps_left = self.steps_left.saturating_sub(searched / 64);
        verdict == Ok(true)
    }

    /// Runs one level of recursion, within the limits.
    pub(super) fn deeper<T>(
        &mut self,
        ty: Id,
        run: impl FnOnce(&mut Self) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        self.spend(1, ty)?;
        if self.depth >= MAX_DEPTH {
            return Err(Stuck(ty));
        }
        self.depth += 1;
        let result = recurse(|| run(self));
        self.depth -= 1;
        result
    }

    pub(super) fn sample(&mut self, ty: Id, wish: Wish) -> Sample {
        let ty = self.program.shape(ty).real;
        // What a container holds has less to spare, so recursion dies out.
        let inside = Wish::new(wish.json, wish.spare.saturating_sub(1));
        self.deeper(ty, |this| match &this.program[ty] {
            Node::Choice(alternatives) => this.choice(ty, alternatives, wish),
            Node::Array(group) => {
                this.tested(ty, wish.json, TRIES, |this, _| this.array(*group, inside))
            }
            Node::Map { group, .. } => {
                this.tested(ty, wish.json, TRIES, |this, _| this.map(*group, inside))
            }
            Node::Tag { numbers, content } => {
                this.tested(ty, wish.json, 4 * TRIES, |this, attempt| {
                    let number = this.number_among(numbers).ok_or(Stuck(ty))?;
                    let mut writer = Writer::new();
                    writer.tag(number);
                    match this.usual_content(number).filter(|_| attempt == 0) {
                        Some(usual) => writer.raw(&usual),
                        None => writer.raw(&this.sample(*content, inside)?),
                    }
                    Ok(writer.into_bytes())
                })
            }
            Node::Control { target, constraint } => this.control(ty, *target, constraint, wish),
            _ => this.tested(ty, wish.json, TRIES, |this, _| {
                this.scalar(ty, wish).ok_or(Stuck(ty))
            }),
        })
    }

    fn choice(&mut self, ty: Id, alternatives: &[Id], wish: Wish) -> Sample {
        let cost = |&id: &Id| match self.program.shape(id).maybe & wish.kinds {
            0 => NEVER,
            _ => self.costs.of(id, Context::of_type(wish.json)),
        };
        let costs = alternatives.iter().map(cost).collect();
        self.one_of(ty, costs, wish.spare, |this, index, spare| {
            this.sample(alternatives[index], Wish { spare, ..wish })
        })
    }

    /// Tries alternatives until one succeeds: those that can be afforded in random order, then the
    /// rest from the cheapest. `attempt` is told what is left to spare.
    pub(super) fn one_of<T>(
        &mut self,
        ty: Id,
        costs: Vec<u64>,
        spare: u64,
        mut attempt: impl FnMut(&mut Self, usize, u64) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        let least = costs.iter().copied().min().unwrap_or(NEVER);
        let is_possible = |&index: &usize| costs[index] <= self.options.max_size;
        let mut order: Vec<usize> = (0..costs.len()).filter(is_possible).collect();
        shuffle(&mut self.rng, &mut order);
        // Long literals and strings should not keep an alternative out while anything is spare.
        order.sort_by_key(|&index| (costs[index] - least).saturating_sub(spare.saturating_mul(64)));
        let mut stuck = None;
        for index in order {
            match attempt(self, index, spare) {
                Ok(result) => return Ok(result),
                Err(at) => drop(stuck.get_or_insert(at)),
            }
        }
        Err(stuck.unwrap_or(Stuck(ty)))
    }
}

/// As [`Rng::shuffle`], but the same on machines of every word size.
fn shuffle(rng: &mut Rng, items: &mut [usize]) {
    for index in 1..items.len() {
        items.swap(index, rng.u64(..=index as u64) as usize);
    }
}
