//! Matches an OBJ file's `usemtl` names with the materials in its MTL files, and loads their textures.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glm::{Vec3, vec3, vec4};

use super::mtl::{self, Definition, Map, MapPlacement};
use super::statement::without_comment;
use super::tidy::Mention;
use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::error::{Error, Result};
use crate::limits;
use crate::load::{File, Loader, text};
use crate::scene::{ImageTexture, PhongMaterial};

/// A material, and the scale and offset to apply to the texture coordinates of its faces.
#[derive(Default)]
pub(super) struct MtlMaterial {
    pub phong: PhongMaterial,
    pub placement: MapPlacement,
    /// Whether an MTL file defines the material.
    pub is_defined: bool,
}

/// The default material, and then one for each of `used`.
pub(super) fn resolve(
    loader: &mut Loader,
    obj: &File,
    libraries: &[Mention],
    used: &[Mention],
) -> Result<Vec<MtlMaterial>> {
    let (files, mut all_found) = find_libraries(loader, obj, libraries, !used.is_empty());
    let mut definitions: Vec<(&File, Definition)> = Vec::new();
    for file in &files {
        match loader.read_text(file, limits::MATERIAL_BYTES) {
            Ok(text) => {
                let (parsed, warnings) = mtl::parse(&file.to_string(), &text)?;
                definitions.extend(parsed.into_iter().map(|definition| (file, definition)));
                warnings.into_iter().for_each(|warning| loader.warn(warning));
            }
            Err(error) => {
                all_found = false;
                warn_instead(loader, error, None);
            }
        }
    }

    // Insert the exact names first, so that an approximate match never replaces one.
    let mut by_name: HashMap<String, usize> =
        definitions.iter().enumerate().map(|(i, (_, d))| (d.name.clone(), i)).collect();
    for (i, (_, definition)) in definitions.iter().enumerate() {
        spellings(&definition.name).for_each(|spelling| _ = by_name.entry(spelling).or_insert(i));
    }
    let find = |name: &str| spellings(name).find_map(|spelling| by_name.get(&spelling).copied());
    // Some exporters write `d` for transparency. A model that cannot be seen at all is not meant.
    let is_invisible =
        |(name, _): &Mention| find(name).is_some_and(|i| definitions[i].1.phong.opacity == 0.0);
    if let Some(first) =
        used.first().and_then(|(name, _)| find(name)).filter(|_| used.iter().all(is_invisible))
    {
        let note = Diagnostic::note(
            "`d 0` on every material would make the model invisible, so it is taken as opaque",
        );
        loader.warn(
            note.at(definitions[first].1.invisible.clone()).help("`d` is the opacity: `d 1` is opaque"),
        );
        definitions.iter_mut().for_each(|(_, definition)| definition.phong.opacity = 1.0);
    }
    let mut materials = vec![MtlMaterial::default()];
    for (name, place) in used {
        let found = find(name);
        if found.is_none() && all_found && !matches!(name.as_str(), "" | "(null)" | "None") {
            let warning = Diagnostic::warning(format!(
                "no MTL file defines `{name}`, so its faces get the default material"
            ));
            let known: Vec<&String> =
                definitions.iter().take(20).map(|(_, definition)| &definition.name).collect();
            loader.warn(warning.at(place.clone()).suggest(name, &known));
        }
        materials.push(found.map_or_else(MtlMaterial::default, |i| {
            with_textures(loader, definitions[i].0, &definitions[i].1)
        }));
    }
    Ok(materials)
}

/// A name as written, followed by increasingly approximate forms of it.
fn spellings(name: &str) -> impl Iterator<Item = String> {
    let loose = |name: &str| {
        without_comment(name)
            .trim_matches('"')
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase()
    };
    [name.to_owned(), without_comment(name).to_owned(), loose(name)]
        .into_iter()
        .chain(text::other_readings(name))
}

/// The MTL files, and whether all those that the model names were found.
fn find_libraries(loader: &mut Loader, obj: &File, libraries: &[Mention], needed: bool) -> (Vec<File>, bool) {
    let (mut files, mut all_found) = (Vec::new(), true);
    let mut seen = HashSet::new();
    for (line, place) in libraries.iter().filter(|(line, _)| seen.insert(line)) {
        // The line is one name with spaces in it, or several names.
        if let Some(file) =
            (line.to_ascii_lowercase().matches(".mtl").count() < 2).then(|| loader.near(obj, line)).flatten()
        {
            files.push(file);
            continue;
        }
        let mut rest = without_comment(line);
        while !rest.is_empty() {
            let end = rest.to_ascii_lowercase().find(".mtl").map_or(rest.len(), |at| at + ".mtl".len());
            let name = rest[..end].trim_matches([' ', '\t', '"']);
            rest = rest[end..].trim_start_matches([' ', '\t', '"']);
            let file = loader.near(obj, name);
            if file.is_none() {
                all_found = false;
                let warning =
                    Diagnostic::warning(format!("cannot find the material file `{name}`")).at(place.clone());
                loader.warn(warning.help("put it in the same folder as the model"));
            }
            files.extend(file);
        }
    }
    // A model and its MTL file are often renamed together, which leaves the old name inside.
    if files.is_empty() && needed {
        let own_name = obj.path().with_extension("mtl");
        files.extend(loader.beside(obj, &own_name.file_name().unwrap_or_default().to_string_lossy()));
        if let Some(file) = files.first() {
            loader.warn(Diagnostic::note(format!(
                "taking the materials from {file}, which has the model's name"
            )));
        }
    }
    (files, all_found)
}

fn with_textures(loader: &mut Loader, mtl: &File, definition: &Definition) -> MtlMaterial {
    let mut phong = definition.phong.clone();
    let mut maps = definition
        .maps
        .each_ref()
        .map(|map| map.as_ref().and_then(|map| Some((texture(loader, mtl, map)?, map))));
    if let Some(place) = definition.ambiguous_tr.clone() {
        let note = Diagnostic::note(
            "`Tr 1` would make this invisible, so it is taken as opaque, as some exporters intend",
        );
        loader.warn_once(note.at(place).help("use `d` instead, which is unambiguous: `d 1` is opaque"));
    }
    let is_diffuse =
        |texture: &ImageTexture| maps[0].as_ref().is_some_and(|(diffuse, _)| diffuse.name == texture.name);
    maps[5] =
        maps[5].clone().and_then(|(texture, map)| Some((cut_out(&texture, is_diffuse(&texture))?, map)));
    if let Some((_, map)) = maps[0]
        .as_ref()
        .filter(|(texture, _)| definition.maps[5].is_none() && has_transparent_texels(texture))
    {
        let note = Diagnostic::note(
            "this texture has transparent parts, which are drawn opaque in their stored colour",
        );
        loader.warn_once(
            note.at(map.place.clone())
                .help(format!("for holes there, add `map_d {}` and use --shader full_phong", map.file_name)),
        );
    }
    // Blender writes its normal maps under `map_Bump`.
    if maps[3].is_none() && maps[2].as_ref().is_some_and(|(texture, _)| looks_like_normals(texture)) {
        maps.swap(2, 3);
    }
    // The first map's placement is applied to the mesh, so the other maps' transforms are relative to it.
    let placement = maps.iter().flatten().next().map(|(_, map)| map.placement).unwrap_or_default();
    for (transform, (_, map)) in
        phong.map_transforms.iter_mut().zip(&maps[1..]).filter_map(|(t, map)| Some((t, map.as_ref()?)))
    {
        let scale = map
            .placement
            .scale
            .zip_map(&placement.scale, |own, mesh| if mesh == 0.0 { 0.0 } else { own / mesh });
        let offset = map.placement.offset - placement.offset.component_mul(&scale);
        *transform = vec4(scale.x, scale.y, offset.x, offset.y);
    }
    phong.bump_scale = maps[2..4].iter().flatten().next().map_or(1.0, |(_, map)| map.bump_scale);
    [phong.map_kd, phong.map_ks, phong.map_bump, phong.map_normal, phong.map_ke, phong.map_cut_out] =
        maps.map(|map| map.map(|(texture, _)| texture));
    MtlMaterial { phong, placement, is_defined: true }
}

fn has_transparent_texels(texture: &ImageTexture) -> bool {
    texture.texels.pixels().any(|texel| texel[3] < 128)
}

/// Makes the cut-out mask from an image's alpha or, if it has no transparent texels, from its grey level. The
/// diffuse map's colours are never a mask, though exporters name it as one whether or not it has alpha.
fn cut_out(texture: &Arc<ImageTexture>, is_diffuse: bool) -> Option<Arc<ImageTexture>> {
    if !has_transparent_texels(texture) {
        return (!is_diffuse).then(|| texture.clone());
    }
    let mut grey = image::imageops::flip_vertical(&texture.texels);
    grey.pixels_mut().for_each(|texel| *texel = image::Rgba([texel[3], texel[3], texel[3], 255]));
    let mut grey = ImageTexture::new(grey);
    grey.is_clamped = texture.is_clamped;
    Some(Arc::new(grey))
}

fn texture(loader: &mut Loader, mtl: &File, map: &Map) -> Option<Arc<ImageTexture>> {
    let Some(file) =
        loader.near(mtl, &map.file_name).or_else(|| loader.near(mtl, without_comment(&map.file_name)))
    else {
        let warning =
            Diagnostic::warning(format!("cannot find the texture `{}`, so it is left out", map.file_name));
        loader.warn(warning.at(map.place.clone()).help("put it in the same folder as the model"));
        return None;
    };
    loader
        .texture_in(&file, &file.to_string(), map.is_clamped)
        .map_err(|error| warn_instead(loader, error, Some(map.place.clone())))
        .ok()
}

/// Reports `error` as a warning, since a model can still be drawn without its materials or textures.
fn warn_instead(loader: &mut Loader, error: Error, place: Option<Place>) {
    error.at(place).demoted(Severity::Warning).for_each(|warning| loader.warn(warning));
}

/// Tangent-space normals average close to (0, 0, 1), which is encoded as pale blue. A height map is grey.
fn looks_like_normals(texture: &ImageTexture) -> bool {
    let texels = texture.texels.pixels();
    let step = texels.len() / 4096 + 1;
    let sum: Vec3 = texels
        .step_by(step)
        .map(|texel| vec3(texel[0], texel[1], texel[2]).cast::<f32>().add_scalar(-127.5))
        .sum();
    sum.try_normalize(0.0).is_some_and(|mean| mean.z > 0.9)
}
