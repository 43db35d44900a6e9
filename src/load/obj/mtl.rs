//! Reads one MTL file: it is validated line by line, rewritten in a simple form, and parsed by tobj.

use std::fmt::Write;

use glm::{Vec2, Vec3, vec2, vec3};

use super::statement::{Statement, statements};
use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::scene::PhongMaterial;

/// The keywords of each kind of map: diffuse, specular, height, normal, emitted light and opacity.
const MAP_KEYWORDS: [&[&str]; 6] = [
    &["map_kd"],
    &["map_ks"],
    &["map_bump", "bump"],
    &["norm", "map_norm", "map_kn"],
    &["map_ke"],
    &["map_d", "map_opacity"],
];

/// An exporter repeats its habit in every material.
const WARNINGS: usize = 8;

/// A map's `-s` and `-o` options.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MapPlacement {
    pub scale: Vec2,
    pub offset: Vec2,
}

impl Default for MapPlacement {
    fn default() -> Self {
        Self { scale: vec2(1.0, 1.0), offset: Vec2::zeros() }
    }
}

impl MapPlacement {
    pub fn apply(&self, tex_coord: Vec2) -> Vec2 {
        tex_coord.component_mul(&self.scale) + self.offset
    }
}

/// A material's reference to a texture.
#[derive(Clone, Debug)]
pub(super) struct Map {
    pub file_name: String,
    pub placement: MapPlacement,
    pub bump_scale: f32,
    pub is_clamped: bool,
    pub place: Place,
}

/// A material whose textures are not loaded yet.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub name: String,
    pub phong: PhongMaterial,
    /// In the order of [`MAP_KEYWORDS`].
    pub maps: [Option<Map>; 6],
    /// The `illum` illumination model, if there is one: 0 is unlit, and 1 has no specular term.
    model: Option<f64>,
    /// The material's `Tr 1` line, if no `d` line gives its opacity.
    pub ambiguous_tr: Option<Place>,
    /// Its `d 0` line.
    pub invisible: Option<Place>,
}

/// The materials in `text`, and any warnings.
pub(super) fn parse(file: &str, text: &str) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
    let mut definitions: Vec<Definition> = Vec::new();
    let (mut plain, mut warnings, mut has_d) = (String::new(), Vec::new(), false);
    for statement in statements(file, text) {
        let keyword = statement.keyword.to_ascii_lowercase();
        if keyword == "newmtl" {
            // tobj gets a number, since it refuses an empty name.
            let _ = writeln!(plain, "newmtl {}", definitions.len());
            definitions.push(Definition {
                name: statement.rest.to_string(),
                phong: PhongMaterial::default(),
                maps: Default::default(),
                model: None,
                ambiguous_tr: None,
                invisible: None,
            });
            has_d = false;
        }
        let Some(definition) = definitions.last_mut() else { continue };
        match definition.read(&keyword, &statement, &mut has_d, &mut warnings) {
            Ok(line) => plain.extend([&line, "\n"]),
            Err(error) => warnings.push(Diagnostic {
                severity: Severity::Warning,
                message: format!("{}, so this line is skipped", error.message),
                ..error
            }),
        }
    }
    warnings.truncate(WARNINGS);
    let (parsed, _) = tobj::load_mtl_buf(&mut plain.as_bytes())
        .map_err(|error| Diagnostic::error(format!("cannot read {file}: {error}")))?;
    for (Definition { phong, maps, model, .. }, parsed) in definitions.iter_mut().zip(parsed) {
        let color =
            |given: Option<[f64; 3]>, default: Vec3| given.map_or(default, |[r, g, b]| vec3(r, g, b).cast());
        phong.ka = color(parsed.ambient, phong.ka);
        phong.kd = color(parsed.diffuse, phong.kd);
        phong.ks = color(parsed.specular, phong.ks);
        phong.ke = color(parsed.emissive, phong.ke);
        phong.ns = parsed.shininess.map_or(phong.ns, |ns| ns as f32);
        phong.opacity = parsed.dissolve.map_or(phong.opacity, |d| d.clamp(0.0, 1.0) as f32);
        if phong.opacity == 0.0 && maps[5].is_some() {
            phong.opacity = 1.0; // the opacity map alone decides
        }
        phong.is_unlit = *model == Some(0.0);
        // With an exponent of 0, the specular highlight would cover the whole lit surface.
        if phong.ns == 0.0 || model.is_some_and(|model| model < 2.0) {
            (phong.ks, maps[1]) = (Vec3::zeros(), None);
        }
    }
    Ok((definitions, warnings))
}

impl Definition {
    /// Takes in one statement, and returns the line that tobj is to get for it.
    fn read(
        &mut self,
        keyword: &str,
        statement: &Statement<'_>,
        has_d: &mut bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<String, Diagnostic> {
        Ok(match keyword {
            "ka" | "kd" | "ks" | "ke" if statement.rest.starts_with(['s', 'x']) => {
                return Err(Diagnostic::error("only RGB colours are read").at(statement.place()));
            }
            "ka" | "kd" | "ks" | "ke" => match numbers(statement, warnings)?[..] {
                [grey] => format!("K{} {grey} {grey} {grey}", &keyword[1..]),
                [r, g, b, ..] => format!("K{} {r} {g} {b}", &keyword[1..]),
                _ => {
                    return Err(Diagnostic::error("a colour needs one number or three").at(statement.place()));
                }
            },
            "ns" => format!("Ns {}", numbers(statement, warnings)?[0].max(0.0)),
            "d" => {
                let opacity = numbers(statement, warnings)?[0];
                (*has_d, self.ambiguous_tr) = (true, None);
                self.invisible = (opacity <= 0.0).then(|| statement.place());
                format!("d {opacity}")
            }
            // Exporters disagree on whether `Tr` is transparency or opacity, so `d` overrides it.
            "tr" if !*has_d => {
                // An invisible material is very unlikely, so `Tr 1` is read as opaque.
                let transparency = numbers(statement, warnings)?[0];
                self.ambiguous_tr = (transparency >= 1.0).then(|| statement.place());
                format!("d {}", if transparency >= 1.0 { 1.0 } else { 1.0 - transparency })
            }
            "illum" => {
                self.model = numbers(statement, &mut Vec::new()).ok().map(|numbers| numbers[0]);
                String::new()
            }
            _ => {
                if let Some(kind) = MAP_KEYWORDS.iter().position(|keywords| keywords.contains(&keyword)) {
                    self.maps[kind] = map(statement)?;
                }
                String::new()
            }
        })
    }
}

/// The numbers that a statement begins with, of which there is at least one. Words after them get a warning.
fn numbers(statement: &Statement<'_>, warnings: &mut Vec<Diagnostic>) -> Result<Vec<f64>, Diagnostic> {
    let mut numbers = Vec::new();
    for word in statement.words().filter(|&word| word != "-halo") {
        match statement.number(word) {
            Ok((number, _)) => numbers.push(number),
            // A bad number among a colour's three spoils them all.
            Err(error)
                if numbers.is_empty() || numbers.len() < 3 && statement.keyword.starts_with(['K', 'k']) =>
            {
                return Err(error);
            }
            Err(_) => {
                warnings.push(
                    Diagnostic::warning(format!(
                        "`{word}` is not a number, so the rest of this line is skipped"
                    ))
                    .at(statement.place().at_word(word)),
                );
                break;
            }
        }
    }
    let missing =
        || Diagnostic::error(format!("`{}` needs a number", statement.keyword)).at(statement.place());
    if numbers.is_empty() { Err(missing()) } else { Ok(numbers) }
}

/// Parses `-option values ... file name`. `None` if there is no file name, which some exporters omit.
fn map(statement: &Statement<'_>) -> Result<Option<Map>, Diagnostic> {
    fn next_word(text: &str) -> (&str, &str) {
        text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
    }
    const TAKE_A_WORD: [&str; 7] =
        ["-blendu", "-blendv", "-cc", "-clamp", "-imfchan", "-type", "-colorspace"];
    const TAKE_NUMBERS: [&str; 7] = ["-o", "-s", "-t", "-bm", "-mm", "-boost", "-texres"];

    let (mut placement, mut bump_scale, mut is_clamped) = (MapPlacement::default(), 1.0, false);
    let (mut rest, mut name) = (&*statement.rest, None);
    while !rest.is_empty() {
        let (option, after) = next_word(rest);
        if TAKE_A_WORD.contains(&option) {
            is_clamped |= option == "-clamp" && next_word(after).0.eq_ignore_ascii_case("on");
            rest = next_word(after).1;
        } else if TAKE_NUMBERS.contains(&option) {
            rest = after;
            let max_values = if option.len() == 2 {
                3
            } else if option == "-mm" {
                2
            } else {
                1
            };
            let mut values = Vec::new();
            while let (word, after) = next_word(rest)
                && values.len() < max_values
                && word.replace(',', ".").parse::<f64>().is_ok()
            {
                values.push(statement.number(word)?.0 as f32);
                rest = after;
            }
            let value = |i: usize, default: f32| values.get(i).copied().unwrap_or(default);
            match option {
                "-o" => placement.offset = vec2(value(0, 0.0), value(1, 0.0)),
                "-s" => placement.scale = vec2(value(0, 1.0), value(1, 1.0)),
                "-bm" => bump_scale = value(0, 1.0),
                _ => {}
            }
        } else {
            // The name may have spaces, and some exporters put `-bm` after it.
            let end = rest.find(" -bm ").unwrap_or(rest.len());
            name.get_or_insert(rest[..end].trim_end());
            rest = rest[end..].trim_start();
        }
    }
    Ok(name.map(|name| Map {
        file_name: name.to_owned(),
        placement,
        bump_scale,
        is_clamped,
        place: statement.place(),
    }))
}
