//! Where results go: standard output, or a file that is replaced in one step.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use normative_abnf::Diagnostic;
use tempfile::NamedTempFile;

use crate::progress::Progress;

/// Dropped without [`Output::finish`], it leaves a file as it was.
pub(crate) struct Output(BufWriter<Sink>);

enum Sink {
    /// The spinner, if it shares the terminal.
    Standard(Option<Progress>),
    /// A device or a pipe, which cannot be replaced.
    Special(File),
    Replacing(NamedTempFile, PathBuf),
}

impl Output {
    pub(crate) fn standard(progress: Progress) -> Self {
        Self::new(Sink::Standard(
            io::stdout().is_terminal().then_some(progress),
        ))
    }

    /// Begins to replace or create the file at `path`, keeping its permissions and any link to it.
    pub(crate) fn file(path: &Path) -> Result<Self, Diagnostic> {
        let unwritable =
            |error| Diagnostic::error("io", format!("cannot write {}: {error}", path.display()));
        Sink::file(path).map(Self::new).map_err(unwritable)
    }

    fn new(sink: Sink) -> Self {
        Self(BufWriter::with_capacity(64 * 1024, sink))
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        if let (Sink::Replacing(temporary, path), _) = self.0.into_parts() {
            temporary.as_file().sync_all()?;
            temporary.persist(path)?;
        }
        Ok(())
    }
}

impl Sink {
    fn file(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return File::options().write(true).open(path).map(Self::Special);
        }
        if existing
            .as_ref()
            .is_some_and(|metadata| metadata.permissions().readonly())
        {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "the file is read-only",
            ));
        }
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        // Unlike a plain temporary file, this one gets the permissions that a new file would.
        let temporary = tempfile::Builder::new()
            .prefix(".normative-")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(metadata) = existing {
            temporary
                .as_file()
                .set_permissions(metadata.permissions())?;
        }
        Ok(Self::Replacing(temporary, path))
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard(progress) => {
                progress.iter().for_each(Progress::stop);
                io::stdout().write(bytes)
            }
            Self::Special(file) => file.write(bytes),
            Self::Replacing(file, _) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Standard(_) => io::stdout().flush(),
            Self::Special(_) | Self::Replacing(..) => Ok(()),
        }
    }
}
