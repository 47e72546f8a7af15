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

pub(crate) fn read(path: &Path, max_size: usize) -> Result<InputFile, Diagnostic> {
    let too_large = || {
        Diagnostic::error(
            "limit",
            format!(
                "{} is larger than the size limit of {max_size} bytes",
                name(path)
            ),
        )
        .with_help("raise the limit with --max-input-size")
    };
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
    Diagnostic::error("io", format!("cannot read {}: {error}", name(path)))
}
