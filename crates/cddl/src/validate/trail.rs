//! The features that the match so far has used.

use indexmap::{IndexMap, IndexSet};

use super::report::Feature;

/// The details reported for one feature.
const DETAILS_SHOWN: usize = 8;
/// The details noted in all, on failed paths too. Later uses are noted without one.
const DETAILS_NOTED: usize = 10_000;

/// The uses that belong to one remembered result.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bundle(u32);

#[derive(Debug, Clone, Copy)]
enum Step {
    Use(u32),
    Bundle(Bundle),
}

#[derive(Default)]
pub(super) struct Trail {
    pub(super) is_recording: bool,
    steps: Vec<Step>,
    bundles: Vec<Vec<Step>>,
    uses: IndexSet<(usize, Option<String>)>,
}

impl Trail {
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub(super) fn rewind(&mut self, mark: usize) {
        self.steps.truncate(mark);
    }

    pub(super) fn record(&mut self, feature: usize, detail: impl FnOnce() -> String) {
        if self.is_recording {
            let detail = (self.uses.len() < DETAILS_NOTED).then(detail);
            self.steps
                .push(Step::Use(self.uses.insert_full((feature, detail)).0 as u32));
        }
    }

    /// Folds the steps since `mark` into one.
    pub(super) fn bundle(&mut self, mark: usize) -> Option<Bundle> {
        let bundle = (mark < self.steps.len()).then_some(Bundle(self.bundles.len() as u32))?;
        self.bundles.push(self.steps.split_off(mark));
        self.replay(Some(bundle));
        Some(bundle)
    }

    #[inline]
    pub(super) fn replay(&mut self, bundle: Option<Bundle>) {
        self.steps.extend(bundle.map(Step::Bundle));
    }

    /// The features, in the order of their first use.
    pub(super) fn into_features(mut self, names: &[String]) -> Vec<Feature> {
        let mut details: IndexMap<usize, Vec<String>> = IndexMap::new();
        self.steps.reverse();
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Bundle(Bundle(index)) => {
                    self.steps
                        .extend(self.bundles[index as usize].drain(..).rev());
                }
                Step::Use(index) => {
                    let (feature, detail) = &self.uses[index as usize];
                    let shown = details.entry(*feature).or_default();
                    let is_new = |detail: &&String| !shown.contains(detail);
                    if let Some(detail) = detail.as_ref().filter(is_new)
                        && shown.len() < DETAILS_SHOWN
                    {
                        shown.push(detail.clone());
                    }
                }
            }
        }
        let feature = |(index, details): (usize, _)| Feature {
            name: names[index].clone(),
            details,
        };
        details.into_iter().map(feature).collect()
    }
}
