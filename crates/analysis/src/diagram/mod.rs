//! Railroad diagrams: one rule as SVG, or a grammar as a self-contained HTML page.
//!
//! ```
//! use normative_abnf::Grammar;
//! use normative_analysis::diagram::{Page, Railroad};
//!
//! let grammar = Grammar::parse("list = item *( \",\" item )\nitem = 1*DIGIT\n")?;
//! let html = Page::new(&grammar, "Lists").html();
//! assert!(html.contains("<section id=\"rule-item\">"));
//!
//! let svg = Railroad::new(grammar.rule("list").unwrap()).standalone().svg();
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod label;
mod page;
mod railroad;

pub use self::page::Page;
pub use self::railroad::Railroad;

/// The styles that a diagram needs, from its page or within itself.
pub(crate) const STYLE: &str = include_str!("railroad.css");
