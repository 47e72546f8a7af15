//! A compiled start rule.

mod builder;
mod input;
mod limits;
mod session;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use nom::error::{ErrorKind, ParseError};

pub use builder::{Candidate, MatcherBuilder, Reading};
pub(crate) use builder::{Keep, Optimization, Predicate, Settings};
pub use input::Input;
pub use limits::{Limit, LimitError, Limits};
use session::Scratch;
pub use session::Session;

use crate::compile::Plan;
use crate::general::Networks;
use crate::mismatch::Vocabulary;
use crate::ordered::{Program, Purpose};
use crate::{Grammar, MatchError, Rule, Tree};

/// A grammar compiled for one start rule. It is `Send + Sync`, and clones share everything.
#[derive(Clone)]
pub struct Matcher(Arc<Compiled>);

/// Each stage is built when it is first needed: most uses need one or two.
struct Compiled {
    plan: Plan,
    programs: [OnceLock<Program>; 3],
    networks: OnceLock<Result<Networks, LimitError>>,
    vocabulary: OnceLock<Vocabulary>,
    idle: Mutex<Vec<Scratch>>,
}

impl Compiled {
    fn program(&self, purpose: Purpose) -> &Program {
        self.programs[purpose as usize].get_or_init(|| Program::new(&self.plan, purpose))
    }

    fn networks(&self) -> Result<&Networks, LimitError> {
        self.networks
            .get_or_init(|| Networks::new(&self.plan))
            .as_ref()
            .map_err(|error| *error)
    }

    fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::new(&self.plan))
    }
}

impl Matcher {
    fn new(plan: Plan) -> Self {
        Self(Arc::new(Compiled {
            plan,
            programs: Default::default(),
            networks: OnceLock::new(),
            vocabulary: OnceLock::new(),
            idle: Mutex::default(),
        }))
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.0.plan.grammar
    }

    /// The start rule.
    pub fn start(&self) -> &Rule {
        &self.grammar()[self.0.plan.start]
    }

    /// Scratch space for one thread. The methods here borrow one for each call; holding on to one
    /// saves that step.
    pub fn session(&self) -> Session<'_> {
        Session::new(&self.0)
    }

    /// Whether the whole input matches. A "no" is cheaper here than from [`Matcher::recognize`].
    ///
    /// # Errors
    ///
    /// Only [`MatchError::Limit`].
    pub fn is_match(&self, input: &(impl Input + ?Sized)) -> Result<bool, MatchError> {
        self.session().is_match(input)
    }

    /// Checks that the whole input matches, without building a tree.
    ///
    /// # Errors
    ///
    /// The input does not match, or a limit was passed.
    pub fn recognize(&self, input: &(impl Input + ?Sized)) -> Result<(), MatchError> {
        self.session().recognize(input)
    }

    /// Parses the whole input.
    ///
    /// The tree is that of the PEG reading if it accepts the input. Otherwise it is the first
    /// derivation when earlier alternatives and more repetitions come first.
    ///
    /// # Errors
    ///
    /// The input does not match, or a limit was passed.
    pub fn parse<'i>(&self, input: &'i (impl Input + ?Sized)) -> Result<Tree<'i>, MatchError> {
        self.session().parse(input)
    }

    /// The rule as a nom parser over `&str` or `&[u8]`.
    ///
    /// It takes the longest prefix that matches, or under [`Reading::Peg`] the PEG match. Passing
    /// a limit is a [`nom::Err::Failure`] of kind [`ErrorKind::TooLarge`].
    ///
    /// ```
    /// use normative_abnf::Grammar;
    /// use normative_abnf::nom::{Parser, bytes::complete::tag, error::Error, multi::separated_list1};
    ///
    /// let number = Grammar::parse("number = 1*DIGIT")?.matcher("number").build()?;
    /// let mut list = separated_list1(tag(", "), number.prefix::<str, Error<&str>>());
    ///
    /// let (rest, trees) = list.parse("12, 345!")?;
    /// assert_eq!((trees[1].root().text(), rest), ("345", "!"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn prefix<'i, I, E>(&self) -> impl nom::Parser<&'i I, Output = Tree<'i>, Error = E>
    where
        I: Input + ?Sized + 'i,
        &'i I: nom::Input,
        E: ParseError<&'i I>,
    {
        let mut session = self.session();
        move |input: &'i I| {
            let error = |kind| E::from_error_kind(input, kind);
            match session.parse_prefix(input) {
                // Octets may end inside a character, where text cannot be split.
                Ok(Some(tree))
                    if input
                        .text()
                        .is_none_or(|text| text.is_char_boundary(tree.root().span().end)) =>
                {
                    Ok((nom::Input::take_from(&input, tree.root().span().end), tree))
                }
                Ok(_) => Err(nom::Err::Error(error(ErrorKind::Verify))),
                Err(_) => Err(nom::Err::Failure(error(ErrorKind::TooLarge))),
            }
        }
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matcher")
            .field(self.grammar())
            .field(&self.start().name())
            .finish()
    }
}
