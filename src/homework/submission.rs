//! Finding an exercise's files in a folder that a student handed in.

use std::fs;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use crate::load::{File, ShaderFiles};

/// Folders that hold copies or clutter, and never the work itself.
const IGNORED: [&str; 3] = ["__MACOSX", "target", ".git"];

pub(crate) fn is_ignored(name: &str) -> bool {
    IGNORED.iter().any(|ignored| ignored.eq_ignore_ascii_case(name)) || name.starts_with("._")
}

/// What a submission has under one stem.
pub(crate) enum Found {
    One(ShaderFiles),
    /// No fragment shader; with the vertex shader, if there is only that.
    Nothing(Option<PathBuf>),
    /// Two or more files for one stage.
    Several(Vec<PathBuf>),
}

/// The files of a submission.
pub(crate) struct Submission {
    /// Sorted. Links to files are among them, but no link to a folder is followed.
    files: Vec<PathBuf>,
}

impl Submission {
    pub fn scan(folder: &Path) -> Self {
        let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder)
                .into_iter()
                .flatten()
                .flatten()
                .filter(|entry| !is_ignored(&entry.file_name().to_string_lossy()))
            {
                let path = entry.path().strip_prefix(".").map_or(entry.path(), Path::to_owned);
                (if entry.file_type().is_ok_and(|kind| kind.is_dir()) { &mut folders } else { &mut files })
                    .push(path);
            }
        }
        files.sort();
        Self { files }
    }

    /// The shader called `stem`, at any depth, in any letter case and with any of the endings.
    pub fn find(&self, stem: &str) -> Found {
        let stages = [0, 1, 2].map(|stage| {
            let is_it = |path: &&PathBuf| {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                matches!(ShaderFiles::split(&name), (own, Some((_, own_stage))) if own_stage == stage && own.to_lowercase() == stem.to_lowercase())
            };
            self.files.iter().filter(is_it).cloned().collect::<Vec<_>>()
        });
        if stages.iter().any(|files| files.len() > 1) {
            return Found::Several(stages.concat());
        }
        let [vertex, fragment, geometry] = stages.map(|mut files| files.pop());
        match fragment {
            Some(fragment) => Found::One(ShaderFiles {
                vertex: vertex.map(File::Disk),
                geometry: geometry.map(File::Disk),
                fragment: File::Disk(fragment),
            }),
            None => Found::Nothing(vertex),
        }
    }

    /// Adds to `hasher` what changes whenever any of the files does.
    pub(super) fn stamp(&self, hasher: &mut impl Hasher) {
        for path in &self.files {
            (path, fs::metadata(path).ok().map(|metadata| (metadata.len(), metadata.modified().ok())))
                .hash(hasher);
        }
    }
}
