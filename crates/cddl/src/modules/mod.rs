//! Follows the module directives of draft-ietf-cbor-cddl-modules.

mod directive;
mod find;
mod library;
mod select;

use std::rc::Rc;

use indexmap::IndexSet;
use normative_abnf::{Diagnostic, Source};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use directive::starts_line;
pub use find::{ModuleFinder, SearchPath};

use crate::error::LIMIT;
use crate::recurse;
use crate::{Parser, Part};
use directive::Directive;
use library::{Import, Library};
use select::Selection;

/// The statements of some texts, followed by those that their directives bring in.
pub(crate) struct Linked {
    pub(crate) parts: Vec<Part>,
    /// The names that text with errors seems to define.
    pub(crate) unread: FxHashSet<String>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Whether every directive was followed to a module without errors.
    pub(crate) is_complete: bool,
}

pub(crate) fn link(
    parser: &Parser,
    finder: Option<&dyn ModuleFinder>,
    sources: &[Source],
) -> Linked {
    let mut linker = Linker {
        parser,
        finder,
        libraries: FxHashMap::default(),
        open: IndexSet::new(),
        room: Some(parser.module_rules()),
        linked: Linked {
            parts: Vec::new(),
            unread: FxHashSet::default(),
            diagnostics: Vec::new(),
            is_complete: true,
        },
    };
    let parts = linker.module(sources);
    Linked {
        parts,
        ..linker.linked
    }
}

struct Linker<'a> {
    parser: &'a Parser,
    finder: Option<&'a dyn ModuleFinder>,
    /// By source name. A module means the same wherever it is used, so it is read once.
    libraries: FxHashMap<String, Rc<Library>>,
    /// The sources whose directives are being followed, outermost first.
    open: IndexSet<String>,
    /// How many more rules may be brought in; `None` once the limit has been reported.
    room: Option<usize>,
    linked: Linked,
}

impl Linker<'_> {
    fn module(&mut self, sources: &[Source]) -> Vec<Part> {
        let (mut parts, mut imports) = (Vec::new(), Vec::new());
        for source in sources {
            let directives = self.read(source, &mut parts);
            self.open.insert(source.name().to_owned());
            for directive in directives {
                match self.library(&directive) {
                    Ok(library) => imports.push(Import { directive, library }),
                    Err(error) => self.fail(error),
                }
            }
            self.open.pop();
        }
        if imports.is_empty() || self.room.is_none() {
            return parts;
        }
        let selected = Selection::new(parts, &imports, self.room.unwrap_or(0)).run();
        selected
            .errors
            .into_iter()
            .for_each(|error| self.fail(error));
        self.room = selected.room;
        if self.room.is_none() {
            let Directive { source, module, .. } = &imports[0].directive;
            let message = format!(
                "the modules bring in more than the limit of {} rules",
                self.parser.module_rules()
            );
            let error = Diagnostic::error(LIMIT, message).at(source, module.span, "");
            self.fail(error.with_help("raise the limit with --max-module-rules"));
        }
        selected.parts
    }

    fn read(&mut self, source: &Source, parts: &mut Vec<Part>) -> Vec<Directive> {
        let mut text = self.parser.recover(source);
        self.linked.is_complete &= self.open.is_empty() || text.unread.is_empty();
        self.linked.unread.extend(text.unread);
        self.linked.diagnostics.append(&mut text.diagnostics);
        parts.extend(text.document.rules.into_iter().map(|rule| Part {
            source: source.clone(),
            rule,
        }));
        let directives = text
            .document
            .comments
            .iter()
            .filter_map(|comment| directive::read(source, comment));
        directives
            .filter_map(|directive| directive.map_err(|fault| self.fail(fault)).ok())
            .collect()
    }

    fn fail(&mut self, diagnostic: Diagnostic) {
        self.linked.is_complete &= !diagnostic.is_error();
        self.linked.diagnostics.push(diagnostic);
    }

    fn library(&mut self, directive: &Directive) -> Result<Rc<Library>, Diagnostic> {
        let Directive { source, module, .. } = directive;
        let found = match self.finder {
            Some(finder) => finder.find(&module.text, source),
            None => Err("this loader was given no way to find modules".to_owned()),
        };
        let found = found.map_err(|reason| {
            Diagnostic::error(
                "missing-module",
                format!("cannot load the module `{}`", module.text),
            )
            .at(source, module.span, "")
            .with_note(reason)
        })?;
        if let Some(start) = self.open.get_index_of(found.name()) {
            let cycle: Vec<&str> = self
                .open
                .iter()
                .skip(start)
                .map(String::as_str)
                .chain([found.name()])
                .collect();
            return Err(Diagnostic::error(
                "module-cycle",
                format!("the module `{}` depends on itself", module.text),
            )
            .at(source, module.span, "")
            .with_note(cycle.join(" -> ")));
        }
        if let Some(library) = self.libraries.get(found.name()) {
            return Ok(Rc::clone(library));
        }
        let parts = recurse(|| self.module(std::slice::from_ref(&found)));
        let library = Rc::new(Library::new(parts));
        self.libraries
            .insert(found.name().to_owned(), Rc::clone(&library));
        Ok(library)
    }
}
