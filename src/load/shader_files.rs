//! From a shader's name or path to the files of its stages.

use std::path::Path;

use super::catalog::Kind;
use super::{File, Loader};
use crate::diagnostic::Diagnostic;
use crate::error::Result;

/// The endings of a vertex, a fragment and a geometry shader, in each style of naming them.
pub(crate) const PAIR_ENDINGS: [[&str; 3]; 3] =
    [[".vs", ".fs", ".gs"], [".vert", ".frag", ".geom"], [".vert.glsl", ".frag.glsl", ".geom.glsl"]];

/// Where the built-in `#include` files are.
const LIBRARY: &str = "shaders/lib";

/// The files of one shader program.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ShaderFiles {
    /// `None` for a lone fragment shader, which gets the default vertex shader.
    pub vertex: Option<File>,
    pub geometry: Option<File>,
    pub fragment: File,
}

impl ShaderFiles {
    /// Splits a path into its stem and, if it has a shader's ending, that ending's style and stage.
    pub fn split(path: &str) -> (&str, Option<(usize, usize)>) {
        for (style, endings) in PAIR_ENDINGS.iter().enumerate() {
            for (stage, ending) in endings.iter().enumerate() {
                if let Some((stem, tail)) = path.split_at_checked(path.len().saturating_sub(ending.len()))
                    && tail.eq_ignore_ascii_case(ending)
                {
                    return (stem, Some((style, stage)));
                }
            }
        }
        (path, None)
    }
}

impl Loader {
    /// The files of a built-in name, of either file of a pair, or of their common stem.
    pub fn shader_files(&mut self, shader: &str) -> Result<ShaderFiles> {
        if let Some(fragment) = self.named(Kind::Shader, shader) {
            if PAIR_ENDINGS.iter().any(|[_, ending, _]| Path::new(&format!("{shader}{ending}")).is_file()) {
                let message =
                    format!("`{shader}` means {fragment}, not the file of that name in this folder");
                self.warn(Diagnostic::warning(message).help(format!("write `./{shader}` for yours")));
            }
            let [vertex, geometry] =
                ["vs", "gs"].map(|ending| self.built_in(fragment.path().with_extension(ending)));
            return Ok(ShaderFiles { vertex, geometry, fragment });
        }

        let (stem, given) = ShaderFiles::split(shader);
        let stem_file = File::Disk(stem.into());
        let name = Path::new(stem).file_name().unwrap_or_default().to_string_lossy();
        if given.is_some() && self.on_disk(Path::new(shader)).is_none() {
            return Err(self.not_found(Kind::Shader, shader).into());
        }
        // A file's partner is looked for in its own style first.
        let mut styles = [0, 1, 2];
        styles.sort_by_key(|&style| given.is_none_or(|(given_style, _)| style != given_style));
        let [vertex, fragment, geometry] = [0, 1, 2].map(|stage| {
            styles
                .iter()
                .find_map(|&style| self.beside(&stem_file, &format!("{name}{}", PAIR_ENDINGS[style][stage])))
        });
        match (fragment, vertex) {
            (Some(fragment), vertex) => Ok(ShaderFiles { vertex, geometry, fragment }),
            (None, Some(vertex)) => {
                let style = ShaderFiles::split(&vertex.to_string()).1.map_or(0, |(style, _)| style);
                Err(Diagnostic::error(format!("{vertex} has no fragment shader beside it"))
                    .help(format!("put it in {stem}{}", PAIR_ENDINGS[style][1]))
                    .into())
            }
            (None, None) if Path::new(shader).is_file() => {
                Err(Diagnostic::error(format!("the name of {shader} does not say which stage it is"))
                    .help("a pair ends in .vs and .fs, .vert and .frag, or .vert.glsl and .frag.glsl")
                    .into())
            }
            (None, None) => Err(self.not_found(Kind::Shader, shader).into()),
        }
    }

    /// The file that `#include "name"` in `from` means: one beside it, or else in the library.
    pub fn include(&mut self, from: &File, name: &str) -> Result<File, Diagnostic> {
        if let Some(file) = self.beside(from, name) {
            return Ok(file);
        }
        let library = self.built_in_names(LIBRARY);
        let in_library = library.iter().any(|known| known == name);
        if in_library && self.library_closed {
            return Err(Diagnostic::error(format!(
                "`{name}` is in the built-in library, which is closed to homework"
            ))
            .help("the library holds the answers; write the function yourself"));
        }
        in_library.then(|| self.built_in(format!("{LIBRARY}/{name}"))).flatten().ok_or_else(|| {
            let nearby = super::files::names_on_disk(from.folder())
                .into_iter()
                .filter(|known| known.ends_with(".glsl"));
            Diagnostic::error(format!("cannot find `{name}` beside this file or in the built-in library"))
                .suggest(name, &nearby.chain(library).collect::<Vec<_>>())
        })
    }
}
