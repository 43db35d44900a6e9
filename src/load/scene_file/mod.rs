//! Scene files, as `docs/scenes.md` describes them.

mod camera;
mod lights;
mod object;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use self::write::write;

use std::sync::Arc;

use super::catalog::AssetKind;
use super::toml_table::{self, Table};
use super::{File, Loader};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::limits;
use crate::scene::{ImageTexture, Inspection, Scene, Terms, UniformValue};

/// The newest format that this release reads, and the one that it writes.
const VERSION: u32 = 1;

const KEYS: &[&str] = &[
    "version",
    "shader",
    "background",
    "skybox",
    "ambient",
    "specular",
    "markers",
    "pixel_ratio",
    "polygon_mode",
    "terms",
    "inspect",
    "camera",
    "object",
    "directional_light",
    "point_light",
    "spot_light",
    "uniforms",
    "bind",
];

impl Loader {
    /// Reads a scene file, with its models. `first_model` replaces the first object's model.
    pub fn scene_file(&mut self, file: &File, first_model: Option<&str>) -> Result<Scene> {
        let (name, source) = (file.to_string(), self.read_text(file, limits::SCENE_BYTES)?);
        let document = toml_table::parse(&name, &source)?;
        let table = Table::root(&name, &source, &document);
        // Check the version first: it explains a newer file better than an error about unknown keys would.
        if let Some(version) = table.integer("version", 1..=u32::MAX)?.filter(|&version| version > VERSION) {
            let message =
                format!("this scene is version {version}, and this shadelab reads up to version {VERSION}");
            return Err(table.error("version", message).help("install a newer shadelab").into());
        }
        table.allow(KEYS)?;

        let default = Scene::default();
        let mut scene = Scene {
            shader: self
                .reference(file, &table, "shader", AssetKind::Shader)?
                .unwrap_or(default.shader.clone()),
            background: table.vector_or_number("background")?.unwrap_or(default.background),
            ambient: table.vector_or_number("ambient")?.unwrap_or(default.ambient),
            specular: table.choice("specular")?.unwrap_or(default.specular),
            markers: table.flag("markers")?.unwrap_or(default.markers),
            pixel_ratio: table.number_in("pixel_ratio", 0.1..=16.0)?.unwrap_or(default.pixel_ratio),
            polygon_mode: table.choice("polygon_mode")?.unwrap_or(default.polygon_mode),
            camera: table.table("camera")?.as_ref().map_or(Ok(default.camera), camera::read)?,
            ..default
        };
        if let Some(terms) = table.table("terms")? {
            terms.allow(&["ambient", "diffuse", "specular"])?;
            let is_on = |key| terms.flag(key).map(|flag| flag.unwrap_or(true));
            scene.terms = Terms {
                ambient: is_on("ambient")?,
                diffuse: is_on("diffuse")?,
                specular: is_on("specular")?,
            };
        }
        if let Some(inspect) = table.table("inspect")? {
            scene.inspection = self.inspection(file, &inspect)?;
        }
        lights::read(&table, &mut scene)?;
        for (name, table, key) in flatten(table.table("bind")?, "")? {
            scene.binds.insert(name, table.require(key, Table::text)?.to_owned());
        }
        for (name, table, key) in flatten(table.table("uniforms")?, "")? {
            scene.uniforms.insert(name, self.uniform_value(file, &table, key)?);
        }
        if let Some(images) = table.texts("skybox")? {
            let images: Result<Vec<String>> =
                images.iter().map(|image| self.resolve(file, image, AssetKind::Texture)).collect();
            scene.skybox = Some(
                images
                    .and_then(|images| self.skybox(&images))
                    .map_err(|error| error.at(Some(table.place("skybox"))))?
                    .into(),
            );
        }
        scene.objects = object::read_all(self, file, &table, first_model)?;
        Ok(scene)
    }

    fn inspection(&mut self, file: &File, table: &Table<'_>) -> Result<Inspection> {
        table.allow(&["compare", "divider", "difference", "wireframe", "normals"])?;
        let default = Inspection::default();
        Ok(Inspection {
            compare: self.reference(file, table, "compare", AssetKind::Shader)?,
            divider: table.number_in("divider", 0.0..=1.0)?.unwrap_or(default.divider),
            difference: table.flag("difference")?.unwrap_or(default.difference),
            wireframe: table.flag("wireframe")?.unwrap_or(default.wireframe),
            normals: table.flag("normals")?.unwrap_or(default.normals),
        })
    }

    /// The built-in name that `key` holds, or its path relative to the current folder.
    fn reference(
        &mut self,
        file: &File,
        table: &Table<'_>,
        key: &str,
        kind: AssetKind,
    ) -> Result<Option<String>> {
        table
            .text(key)?
            .map(|text| self.resolve(file, text, kind).map_err(|error| error.at(Some(table.place(key)))))
            .transpose()
    }

    /// The texture that `key` names.
    fn texture_at(&mut self, file: &File, table: &Table<'_>, key: &str) -> Result<Option<Arc<ImageTexture>>> {
        let name = self.reference(file, table, key, AssetKind::Texture)?;
        name.map(|name| self.texture(&name).map_err(|error| error.at(Some(table.place(key))))).transpose()
    }

    fn resolve(&mut self, file: &File, text: &str, kind: AssetKind) -> Result<String> {
        if self.is_name(kind, text) {
            return Ok(text.to_owned());
        }
        let names = if kind == AssetKind::Shader { super::ShaderFiles::paths(text) } else { vec![text] };
        let paths = names.iter().map(|name| match self.beside(file, name) {
            Some(found) => found.path().to_string_lossy().into_owned(),
            None => file.folder().join(name.replace('\\', "/")).to_string_lossy().into_owned(),
        });
        let path = paths.collect::<Vec<_>>().join(",");
        let exists = match kind {
            AssetKind::Shader => Self::default().shader_files(&path).map(drop),
            _ => self.find(kind, &path).map(drop),
        };
        // In a scene file, a bare word that is not found is more likely a misspelt name than a path.
        let as_name = |error| {
            if text.contains(['/', '\\', '.']) || kind == AssetKind::Shader && text == path {
                error
            } else {
                self.not_found(kind, text).into()
            }
        };
        exists.map_err(as_name)?;
        Ok(path)
    }

    fn uniform_value(&mut self, file: &File, table: &Table<'_>, key: &str) -> Result<UniformValue> {
        if !table.is_text(key) {
            return Ok(UniformValue::exactly(&table.require(key, Table::exact_numbers)?));
        }
        if let Some(numbers) = UniformValue::parse_numbers(table.require(key, Table::text)?) {
            return Ok(numbers);
        }
        Ok(self.texture_at(file, table, key)?.map_or(UniformValue::Numbers(Vec::new()), UniformValue::Image))
    }
}

/// Each value under `table`, with its full dotted name, the table that holds it, and its key in that table.
/// TOML reads `light.color = 1` as a table, and GLSL as the name of a struct's member.
fn flatten<'a>(
    table: Option<Table<'a>>,
    prefix: &str,
) -> Result<Vec<(String, Table<'a>, &'a str)>, Diagnostic> {
    let mut values = Vec::new();
    for (table, key) in table.iter().flat_map(|table| table.keys().map(move |key| (table, key))) {
        if table.is_table(key) {
            values.extend(flatten(table.table(key)?, &format!("{prefix}{key}."))?);
        } else {
            values.push((format!("{prefix}{key}"), table.clone(), key));
        }
    }
    Ok(values)
}
