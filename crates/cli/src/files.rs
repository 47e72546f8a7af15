//! Reading the files that a command is given.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use normative_abnf::Diagnostic;

pub(crate) struct InputFile {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The paths given, or standard input if there are none.
pub(crate) fn or_standard(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    if paths.is_empty() {
        vec!["-".into()]
    } else {
        paths
    }
}

/// What messages call the file.
pub(crate) fn name(path: &Path) -> String {
    if is_standard(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Opens a file to be read piece by piece.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Diagnostic> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin()));
    }
    File::open(path)
        .map(|file| Box::new(file) as _)
        .map_err(|error| unreadable(path, &error))
}

/// A bound on the bytes of a file, and the flag that sets it.
#[derive(Clone, Copy)]
pub(crate) struct SizeLimit(pub(crate) usize, pub(crate) &'static str);

impl SizeLimit {
    pub(crate) fn passed_by(self, what: &str) -> Diagnostic {
        let Self(max_size, flag) = self;
        let message = format!("{what} is larger than the size limit of {max_size} bytes");
        Diagnostic::error("limit", message).with_help(format!("raise the limit with {flag}"))
    }
}

pub(crate) fn read(path: &Path, limit: SizeLimit) -> Result<InputFile, Diagnostic> {
    let (max_size, too_large) = (limit.0, || limit.passed_by(&name(path)));
    let size = path
        .metadata()
        .ok()
        .filter(|_| !is_standard(path))
        .map_or(0, |metadata| metadata.len());
    if size > max_size as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    let mut limited = open(path)?.take((max_size as u64).saturating_add(1));
    (bytes
        .try_reserve_exact(size as usize + 1)
        .map_err(io::Error::from))
    .and_then(|()| limited.read_to_end(&mut bytes))
    .map_err(|error| unreadable(path, &error))?;
    if bytes.len() > max_size {
        return Err(too_large());
    }
    Ok(InputFile {
        name: name(path),
        bytes,
    })
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let help = (error.kind() == io::ErrorKind::OutOfMemory)
        .then_some("memory ran out before the size limit; --max-input-size lowers that");
    Diagnostic::error("io", format!("cannot read {}: {error}", name(path))).with_optional_help(help)
}
