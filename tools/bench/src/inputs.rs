//! The inputs by file name: read from a folder, or made. They live as long as the process.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use crate::workloads;

pub struct Inputs {
    folder: Option<PathBuf>,
    corpus: Option<PathBuf>,
    scale: f64,
    loaded: RefCell<HashMap<&'static str, &'static [u8]>>,
}

impl Inputs {
    pub fn new(folder: Option<PathBuf>, corpus: Option<PathBuf>, scale: f64) -> Self {
        for folder in folder.iter().chain(&corpus) {
            assert!(folder.is_dir(), "{} is not a folder", folder.display());
        }
        Self {
            folder,
            corpus,
            scale,
            loaded: RefCell::default(),
        }
    }

    pub fn bytes(&self, name: &'static str) -> &'static [u8] {
        self.loaded.borrow_mut().entry(name).or_insert_with(|| {
            let given = self
                .folder
                .as_ref()
                .map(|folder| folder.join(name))
                .filter(|path| path.exists());
            given
                .map_or_else(|| workloads::make(name, self.scale), read)
                .leak()
        })
    }

    pub fn text(&self, name: &'static str) -> &'static str {
        as_text(self.bytes(name))
    }

    /// A file of the corpus, if there is a corpus.
    pub fn real(&self, path: &str) -> Option<&'static [u8]> {
        if self.corpus.is_none() {
            eprintln!("skipping what needs {path}: no --corpus");
        }
        Some(read(self.corpus.as_ref()?.join(path)).leak())
    }

    pub fn real_text(&self, path: &str) -> Option<&'static str> {
        self.real(path).map(as_text)
    }
}

fn read(path: PathBuf) -> Vec<u8> {
    std::fs::read(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

pub fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("UTF-8")
}
