//! Matching that counts its steps, for a large expression on a long text.
//!
//! Time is linear in the text, but each byte may advance every position of the expression, and
//! counts multiply those: `(.*a.{200}){100}` has 20,200.

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, HirKind};

const BYTES_A_STEP: usize = 4;

/// How many characters and classes `hir` has once its counts are spelled out.
pub(super) fn positions(hir: &Hir) -> u64 {
    let parts = hir.kind().subs().iter().map(positions);
    let inside = parts.fold(0, u64::saturating_add);
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len() as u64,
        HirKind::Repetition(it) => inside.saturating_mul(it.max.unwrap_or(it.min).max(1).into()),
        _ => inside.max(1),
    }
}

pub(super) fn automaton(whole: &Hir) -> Option<DFA> {
    let nfa = thompson::Compiler::new()
        .configure(
            thompson::Config::new()
                .utf8(false)
                .which_captures(WhichCaptures::None),
        )
        .build_from_hir(whole);
    DFA::builder()
        .configure(DFA::config().skip_cache_capacity_check(true))
        .build_from_nfa(nfa.ok()?)
        .ok()
}

/// The verdict, unless `spend` refuses. Each new state is paid for by its size.
pub(super) fn is_match(
    automaton: &DFA,
    text: &[u8],
    mut spend: impl FnMut(usize) -> bool,
) -> Option<bool> {
    let mut cache = automaton.create_cache();
    let input = Input::new(text).anchored(Anchored::Yes);
    let mut state = automaton.start_state_forward(&mut cache, &input).ok()?;
    for &byte in text {
        let before = cache.memory_usage();
        state = automaton.next_state(&mut cache, state, byte).ok()?;
        if state.is_dead() {
            return Some(false);
        }
        spend(cache.memory_usage().saturating_sub(before) / BYTES_A_STEP).then_some(())?;
    }
    Some(automaton.next_eoi_state(&mut cache, state).ok()?.is_match())
}
