//! The verdict pass: does an item match a type?

use normative_cbor::{Document, Head, Item, Major, View, Width};

use super::limits::{LimitError, Limits};
use super::literals::Literals;
use super::map::Scratch;
use super::memo::{Key, Memo};
use super::numbers::{self, Numbers};
use super::program::{Id, Node, Program};
use super::shape::kind_of;
use super::trail::Trail;
use crate::syntax::Value;

/// The search steps that each byte of an instance adds to the limit.
const STEPS_PER_BYTE: u64 = 64;
/// The stack is checked once in this many levels of recursion.
const LEVELS_PER_CHECK: usize = 8;

/// The state of one validation.
///
/// Once a limit is passed every compound match fails, and [`finish`](Self::finish) says why.
pub(crate) struct Machine<'p> {
    pub(crate) program: &'p Program,
    pub(super) limits: &'p Limits,
    pub(super) memo: Memo,
    pub(super) trail: Trail,
    pub(super) scratch: Scratch,
    /// The steps taken, less those whose result is remembered.
    pub(super) work: u64,
    pub(super) search_left: u64,
    /// The bytes of embedded documents that the memo may still keep.
    copies_left: u64,
    depth: usize,
    embedding: usize,
    stopped: Option<LimitError>,
}

impl<'p> Machine<'p> {
    pub(super) fn new(program: &'p Program, limits: &'p Limits, root: Item<'_>) -> Self {
        let size = root.encoded().len() as u64;
        let allowance = STEPS_PER_BYTE * size;
        Self {
            program,
            limits,
            memo: Memo::default(),
            trail: Trail::default(),
            scratch: Scratch::default(),
            work: 0,
            search_left: limits.search.saturating_add(allowance),
            copies_left: (limits.search.saturating_mul(4)).saturating_add(4 * size),
            depth: 0,
            embedding: 0,
            stopped: None,
        }
    }

    /// `result`, unless a limit made it meaningless.
    pub(super) fn finish<T>(&mut self, result: T) -> Result<T, LimitError> {
        self.stopped.take().map_or(Ok(result), Err)
    }

    #[cold]
    pub(super) fn stop(&mut self, limit: LimitError) {
        self.stopped.get_or_insert(limit);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stopped.is_some()
    }

    /// Counts steps of search, and says whether it may go on.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.work += steps as u64;
        match self.search_left.checked_sub(steps as u64) {
            Some(left) => self.search_left = left,
            None => self.stop(LimitError::Search(self.limits.search)),
        }
        !self.is_stopped()
    }

    /// A failed match leaves no feature on the trail.
    #[inline(always)]
    pub(super) fn matches(&mut self, ty: Id, item: Item<'_>) -> bool {
        let shape = self.program.shape(ty);
        let head = item.head();
        let kind = kind_of(head);
        if shape.sure & kind != 0 {
            true
        } else if shape.maybe & kind == 0 {
            false
        } else if shape.bounded & kind != 0 && head.width != Width::Indefinite {
            (shape.low..=shape.high).contains(&head.argument)
        } else {
            self.inspect(shape.real, item)
        }
    }

    /// Matches without reporting features.
    pub(super) fn would_match(&mut self, ty: Id, item: Item<'_>) -> bool {
        let mark = self.trail.mark();
        let matched = self.matches(ty, item);
        self.trail.rewind(mark);
        matched
    }

    /// Matches an item whose kind the type's shape allows.
    fn inspect(&mut self, ty: Id, item: Item<'_>) -> bool {
        match &self.program[ty] {
            Node::String { content, .. } => string(item).is_some_and(|found| *found == **content),
            &Node::Integer { min, max } => item
                .as_integer()
                .is_some_and(|value| (min..=max).contains(&value)),
            Node::Array(group) => self.compound(ty, item, |this| {
                this.skim(ty, item) || this.array(*group, item)
            }),
            Node::Map { plan, .. } => {
                self.compound(ty, item, |this| this.skim(ty, item) || this.map(plan, item))
            }
            Node::Choice(alternatives) => self.compound(ty, item, |this| {
                if alternatives.len() >= Literals::WORTH_INDEXING {
                    return this.program.literals[&ty].matches(this, item);
                }
                this.work += alternatives.len() as u64;
                alternatives
                    .iter()
                    .any(|&alternative| this.matches(alternative, item))
            }),
            Node::Control { target, constraint } => self.compound(ty, item, |this| {
                this.matches(*target, item) && constraint.accepts(this, item)
            }),
            Node::Tag { numbers, content } => match item.view() {
                View::Tag(number, inner) if numbers.may_contain(number) => {
                    self.compound(ty, item, |this| {
                        numbers.contains(number, this) && this.matches(*content, inner)
                    })
                }
                _ => false,
            },
            node => self.scalar(node, item),
        }
    }

    /// Whether the shortcut for plain types finds a match.
    #[inline(always)]
    fn skim(&mut self, ty: Id, item: Item<'_>) -> bool {
        self.program.plain[ty.index()]
            .as_ref()
            .is_some_and(|plain| {
                let bytes = item.encoded();
                self.work += bytes.len() as u64 / 32;
                plain.after(bytes).is_some()
            })
    }

    #[inline(never)]
    fn scalar(&mut self, node: &Node, item: Item<'_>) -> bool {
        match node {
            Node::Float(value) if item.is_json() => float(item) == Some(*value),
            Node::Float(value) => float(item).map(f64::to_bits) == Some(value.to_bits()),
            &Node::FloatRange {
                min,
                max,
                inclusive,
            } => float(item)
                .is_some_and(|value| min <= value && (value < max || inclusive && value == max)),
            Node::WideInteger(bounds) => {
                // A bignum stands only for what a plain integer cannot hold.
                let wide = || {
                    numbers::bignum(item).filter(|n| n.bits() > 64 && *n != (-1i128 << 64).into())
                };
                let value = item.as_integer().map(Into::into).or_else(wide);
                value.is_some_and(|value| bounds.0 <= value && value <= bounds.1)
            }
            &Node::Sized { min, max, .. } => length(item).is_some_and(|n| (min..=max).contains(&n)),
            Node::Simple(numbers) => self.simple(numbers, item),
            _ => false,
        }
    }

    fn simple(&mut self, numbers: &Numbers, item: Item<'_>) -> bool {
        if let View::Simple(value) = item.view() {
            return numbers.contains(value.into(), self)
                || value >= 32 && numbers.contains(24, self);
        }
        let Some(value) = float(item) else {
            return false;
        };
        let needed = if value.is_nan() {
            Width::Two
        } else {
            Head::float(value).width
        };
        [(25, Width::Two), (26, Width::Four), (27, Width::Eight)]
            .into_iter()
            .any(|(number, width)| needed <= width && numbers.contains(number, self))
    }

    #[inline(always)]
    fn compound(&mut self, ty: Id, item: Item<'_>, run: impl FnOnce(&mut Self) -> bool) -> bool {
        let key = Key::of_type(ty, item);
        self.remembered(key, |this| run(this).then_some(0))
            .is_some()
    }

    /// Runs one level of recursion, unless its result is known. Only results that were dear are
    /// kept, which is enough to rule out exponential time and keeps the table small.
    #[inline(always)]
    pub(super) fn remembered(
        &mut self,
        key: Key,
        run: impl FnOnce(&mut Self) -> Option<u32>,
    ) -> Option<u32> {
        self.work += 1;
        if let Some(known) = self.memo.get(key) {
            self.trail.replay(known.features);
            return known.result;
        }
        let (work, mark) = (self.work, self.trail.mark());
        let result = self.deeper(run).flatten();
        if result.is_none() {
            self.trail.rewind(mark);
        }
        if self.work - work > Memo::WORTH_KEEPING {
            self.work = work;
            self.memo.insert(key, result, self.trail.bundle(mark));
        }
        result
    }

    /// Runs one level of recursion, within the limit and on enough stack.
    #[inline(always)]
    pub(super) fn deeper<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= self.limits.recursion {
            self.stop(LimitError::Recursion(self.limits.recursion));
        }
        if self.is_stopped() {
            return None;
        }
        self.depth += 1;
        let result = if self.depth.is_multiple_of(LEVELS_PER_CHECK) {
            crate::recurse(|| run(self))
        } else {
            run(self)
        };
        self.depth -= 1;
        Some(result)
    }

    /// Enters a document that was made from a string; `None` past the limit.
    pub(super) fn enter(&mut self, document: &Document<'_>) -> Option<u32> {
        if self.embedding >= self.limits.embedding {
            self.stop(LimitError::Embedding(self.limits.embedding));
            return None;
        }
        self.embedding += 1;
        let (outer, copied) = self.memo.enter(document, self.embedding);
        self.spend(copied / 4);
        match self.copies_left.checked_sub(copied as u64) {
            Some(left) => self.copies_left = left,
            None => self.stop(LimitError::Search(self.limits.search)),
        }
        Some(outer)
    }

    /// Returns to the document that [`enter`](Self::enter) left.
    pub(super) fn leave(&mut self, outer: u32) {
        self.embedding -= 1;
        self.memo.scope = outer;
    }

    pub(super) fn matches_document(&mut self, ty: Id, document: &Document<'_>) -> bool {
        let Some(outer) = self.enter(document) else {
            return false;
        };
        let matched = self.matches(ty, document.root());
        self.leave(outer);
        matched
    }

    pub(super) fn matches_value(&mut self, ty: Id, value: &Value) -> bool {
        Document::parse_with(numbers::encode(value), &Default::default())
            .is_ok_and(|document| self.matches_document(ty, &document))
    }
}

/// The content of a string of either kind.
#[inline(always)]
pub(crate) fn string(item: Item<'_>) -> Option<std::borrow::Cow<'_, [u8]>> {
    match item.view() {
        View::Bytes(string) | View::Text(string) => Some(string.bytes()),
        _ => None,
    }
}

pub(super) fn length(item: Item<'_>) -> Option<u64> {
    match item.view() {
        View::Bytes(string) | View::Text(string) => Some(string.len() as u64),
        View::Array(elements) => Some(elements.len() as u64),
        View::Map(members) => Some(members.len() as u64),
        _ => None,
    }
}

/// The item as a float. JSON has one kind of number, and no infinity (RFC 8610, Appendix E).
fn float(item: Item<'_>) -> Option<f64> {
    match item.major() {
        _ if item.is_json() => item.as_number().filter(|value| value.is_finite()),
        Major::Simple => item.as_float(),
        _ => None,
    }
}
