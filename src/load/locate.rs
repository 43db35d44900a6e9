//! Finding the file that another file names, though the name was written on another computer.

use std::path::{Path, PathBuf};

use super::files::names_on_disk;
use super::{File, Loader, text};

impl Loader {
    /// The file at `name`, relative to `base`. Backslashes and the wrong letter case are forgiven.
    pub fn beside(&mut self, base: &File, name: &str) -> Option<File> {
        let path = base.folder().join(name.replace('\\', "/"));
        if let File::BuiltIn(_) = base {
            return self.built_in(path);
        }
        if let Some(file) = self.on_disk(&path) {
            return Some(file);
        }
        let readings = std::iter::once(name.to_owned()).chain(text::other_readings(name));
        let found =
            readings.filter_map(|reading| walk(base.folder(), &reading)).find(|path| path.is_file())?;
        self.on_disk(&found)
    }

    /// As [`Self::beside`], but also without the leading folders, which may be another computer's.
    pub(super) fn near(&mut self, base: &File, name: &str) -> Option<File> {
        let name = name.trim_matches('"');
        let after_each_folder = name.match_indices(['/', '\\']).map(|(at, _)| name[at + 1..].to_owned());
        let file_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let candidates = std::iter::once(name.to_owned())
            .chain(after_each_folder)
            .chain([format!("textures/{file_name}")]);
        candidates.take(64).find_map(|candidate| self.beside(base, &candidate))
    }
}

/// Follows `name` down from `folder`, matching each part without regard to case.
fn walk(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for part in name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
        if path.join(part).exists() {
            path.push(part);
        } else {
            let wanted = part.to_lowercase();
            path.push(names_on_disk(&path).into_iter().find(|name| name.to_lowercase() == wanted)?);
        }
    }
    Some(path)
}
