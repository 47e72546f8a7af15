//! Completes a grammar with the rules of another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Rule, Rules, key};
use crate::syntax::{Expr, ExprKind};

/// Lower-case names of the supplier's rules, with the names they get instead.
type Renames = FxHashMap<String, String>;

pub(super) fn supply(rules: &mut Rules, mut supplier: Rules) {
    let renames = separate_namesakes(rules, &supplier);
    resolve_citations(rules, &supplier, &renames);
    for (_, definition) in supplier.values_mut().flat_map(|rule| &mut rule.parts) {
        rename_references(&mut definition.body, &renames);
    }
    let used: FxHashSet<String> = (rules.values().chain(supplier.values()))
        .flat_map(references)
        .collect();
    for (name, mut offered) in supplier {
        if let Some(new_name) = renames.get(&name) {
            if used.contains(key(new_name).as_ref()) {
                offered
                    .parts
                    .iter_mut()
                    .for_each(|(_, part)| part.name.clone_from(new_name));
                rules.insert(key(new_name).into_owned(), offered);
            }
            continue;
        }
        match rules.get_mut(&name) {
            None => drop(rules.insert(name, offered)),
            Some(rule) if rule.is_open() && !offered.is_open() => rule.fill(offered.parts),
            Some(rule) => rule.parts.extend(
                offered
                    .parts
                    .into_iter()
                    .filter(|(_, part)| part.incremental),
            ),
        }
    }
}

/// Finds new names for the supplier's rules that mean something else than their namesakes.
/// HTTP's `Host` must not become the `host` of the URI grammar that it borrows from.
fn separate_namesakes(rules: &Rules, supplier: &Rules) -> Renames {
    let mut renames = Renames::default();
    loop {
        let known = renames.len();
        for (name, offered) in supplier.iter().filter(|(_, offered)| !offered.is_open()) {
            let taken = rules
                .get(name)
                .filter(|rule| !rule.is_open())
                .and_then(Rule::base);
            let (Some(taken), Some(own)) = (taken, offered.base()) else {
                continue;
            };
            let differs = !taken.body.same_as(&own.body)
                || references(offered).any(|used| renames.contains_key(&used));
            if differs && !renames.contains_key(name) {
                let is_free = |new: &String| {
                    !rules.contains_key(key(new).as_ref())
                        && !supplier.contains_key(key(new).as_ref())
                };
                let new_name = (2..)
                    .map(|number| format!("{}-{number}", own.name))
                    .find(is_free);
                renames.extend(new_name.map(|new_name| (name.clone(), new_name)));
            }
        }
        if renames.len() == known {
            return renames;
        }
    }
}

/// Reads `uri-host = <host, see [URI]>` as a use of the supplier's `host`.
fn resolve_citations(rules: &mut Rules, supplier: &Rules, renames: &Renames) {
    for (name, rule) in rules
        .iter_mut()
        .filter(|(name, _)| !supplier.contains_key(*name))
    {
        let Some(words) = rule.prose() else { continue };
        let cited = key(words.split(',').next().unwrap_or_default().trim()).into_owned();
        if let Some(offered) = supplier
            .get(&cited)
            .filter(|offered| !offered.is_open() && cited != *name)
        {
            let target = renames.get(&cited).map_or(offered.name(), String::as_str);
            rule.parts[0].1.body.kind = ExprKind::Rule(target.to_owned());
        }
    }
}

fn references(rule: &Rule) -> impl Iterator<Item = String> {
    rule.alternatives()
        .flat_map(Expr::references)
        .map(|(name, _)| key(name).into_owned())
}

fn rename_references(expr: &mut Expr, renames: &Renames) {
    if let ExprKind::Rule(name) = &mut expr.kind
        && let Some(new_name) = renames.get(key(name).as_ref())
    {
        name.clone_from(new_name);
    }
    for child in expr.children_mut() {
        rename_references(child, renames);
    }
}
