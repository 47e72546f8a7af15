//! Where modules come from.

use std::path::{Path, PathBuf};

use normative_abnf::Source;

/// Finds the text of a module. Any function with the signature of [`find`](Self::find) is one.
pub trait ModuleFinder: Send + Sync {
    /// The module `name`, which a directive in `importer` asks for.
    ///
    /// Sources with the same name are taken to be the same module.
    ///
    /// # Errors
    ///
    /// Why there is no such module, in words for the model's author.
    fn find(&self, name: &str, importer: &Source) -> Result<Source, String>;
}

impl<F: Fn(&str, &Source) -> Result<Source, String> + Send + Sync> ModuleFinder for F {
    fn find(&self, name: &str, importer: &Source) -> Result<Source, String> {
        self(name, importer)
    }
}

/// Finds the file `name.cddl` or `name`: beside the importing file, then in a list of folders.
#[derive(Debug, Clone, Default)]
pub struct SearchPath {
    folders: Vec<PathBuf>,
}

impl SearchPath {
    /// Searches these folders, in order, after that of the importing file.
    pub fn new(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            folders: folders.into_iter().map(Into::into).collect(),
        }
    }

    /// The file of a module, for a finder that reads it in a way of its own.
    ///
    /// # Errors
    ///
    /// There is none; the message lists the folders that were searched.
    pub fn locate(&self, name: &str, importer: &Source) -> Result<PathBuf, String> {
        let beside = Path::new(importer.name()).parent().unwrap_or(Path::new(""));
        let folders = || std::iter::once(beside).chain(self.folders.iter().map(PathBuf::as_path));
        let files =
            folders().flat_map(|folder| [folder.join(format!("{name}.cddl")), folder.join(name)]);
        { files }.find(|file| file.is_file()).ok_or_else(|| {
            let shown = |folder: &Path| match folder.display().to_string() {
                empty if empty.is_empty() => "`.`".to_owned(),
                name => format!("`{name}`"),
            };
            let name = name.strip_suffix(".cddl").unwrap_or(name);
            format!(
                "there is no `{name}.cddl` in {}",
                folders().map(shown).collect::<Vec<_>>().join(", ")
            )
        })
    }
}

impl ModuleFinder for SearchPath {
    fn find(&self, name: &str, importer: &Source) -> Result<Source, String> {
        let path = self.locate(name, importer)?;
        let bytes = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        Source::decode(path.display().to_string(), bytes).map_err(|error| error.to_string())
    }
}
