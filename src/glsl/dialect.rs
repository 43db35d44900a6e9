//! WebGL, GLSL ES and old desktop GLSL, rewritten as strict 330 core.
//!
//! Words are replaced within their lines, so line numbers do not change.

use std::collections::HashSet;

use super::Stage::{self, Fragment, Vertex};
use super::parse::parse;
use super::token::{self, Token};
use super::types::Type;
use super::{Line, Storage, Tree};
use crate::diagnostic::Diagnostic;

/// Begins the names that are ours, and is put before a student's name that 330 has since taken.
const PREFIX: &str = "shadelab_";

/// Old spellings, and what 330 calls them.
const RENAMED: [(&str, &str); 18] = [
    ("gl_FragColor", "shadelab_FragColor"),
    ("texture1D", "texture"),
    ("texture2D", "texture"),
    ("texture3D", "texture"),
    ("textureCube", "texture"),
    ("texture2DProj", "textureProj"),
    ("texture2DLod", "textureLod"),
    ("texture3DLod", "textureLod"),
    ("textureCubeLod", "textureLod"),
    ("texture2DProjLod", "textureProjLod"),
    ("texture2DLodEXT", "textureLod"),
    ("textureCubeLodEXT", "textureLod"),
    ("texture2DGradEXT", "textureGrad"),
    ("textureCubeGradEXT", "textureGrad"),
    ("gl_FragDepthEXT", "gl_FragDepth"),
    // Precision means nothing on the desktop, and strict 330 allows it in fewer places than ES.
    ("highp", ""),
    ("mediump", ""),
    ("lowp", ""),
];

/// Built-in variables that 330 core dropped: where, which, and the declaration that stands in.
const REMOVED: [(Option<Stage>, &str, &str); 14] = [
    (Some(Fragment), "gl_FragData", "layout(location = 0) out vec4 shadelab_FragData[1];"),
    (Some(Vertex), "gl_Vertex", "in vec4 shadelab_Position;"),
    (Some(Vertex), "gl_Normal", "in vec3 shadelab_Normal;"),
    (Some(Vertex), "gl_MultiTexCoord0", "in vec4 shadelab_TexCoord;"),
    (Some(Vertex), "gl_Color", "in vec4 shadelab_Color;"),
    (Some(Vertex), "gl_FrontColor", "out vec4 shadelab_FrontColor;"),
    (Some(Fragment), "gl_Color", "in vec4 shadelab_FrontColor;"),
    (Some(Vertex), "gl_TexCoord", "out vec4 shadelab_TexCoords[4];"),
    (Some(Fragment), "gl_TexCoord", "in vec4 shadelab_TexCoords[4];"),
    (None, "gl_ModelViewProjectionMatrix", "uniform mat4 shadelab_MVP;"),
    (None, "gl_ModelViewMatrix", "uniform mat4 shadelab_modelViewMatrix;"),
    (None, "gl_ProjectionMatrix", "uniform mat4 shadelab_projMatrix;"),
    (None, "gl_NormalMatrix", "uniform mat3 shadelab_eyeNormalMatrix;"),
    (Some(Vertex), "ftransform", "#define shadelab_ftransform() (shadelab_MVP * shadelab_Position)"),
];

/// The fixed-function pipeline's lights and materials, which have no counterpart to rename them to.
const FIXED_FUNCTION: [&str; 9] = [
    "gl_LightSource",
    "gl_LightModel",
    "gl_FrontMaterial",
    "gl_BackMaterial",
    "gl_FrontLightProduct",
    "gl_BackLightProduct",
    "gl_FrontLightModelProduct",
    "gl_TextureMatrix",
    "gl_Fog",
];

/// What three.js declares on a shader's behalf.
const IMPLICIT: [(&str, &str); 10] = [
    ("position", "in vec3"),
    ("normal", "in vec3"),
    ("uv", "in vec2"),
    ("color", "in vec3"),
    ("modelMatrix", "uniform mat4"),
    ("viewMatrix", "uniform mat4"),
    ("modelViewMatrix", "uniform mat4"),
    ("projectionMatrix", "uniform mat4"),
    ("normalMatrix", "uniform mat3"),
    ("cameraPosition", "uniform vec3"),
];

/// Words that an old shader was free to use for its own variables and functions.
const TAKEN_SINCE: [&str; 24] = [
    "texture",
    "textureLod",
    "textureSize",
    "flat",
    "smooth",
    "noperspective",
    "centroid",
    "layout",
    "uint",
    "filter",
    "active",
    "common",
    "partition",
    "sample",
    "inverse",
    "transpose",
    "determinant",
    "round",
    "trunc",
    "sinh",
    "cosh",
    "tanh",
    "isnan",
    "isinf",
];

/// Extensions whose features are part of 330 core, or of this front end.
const ABSORBED: [&str; 6] = [
    "_standard_derivatives",
    "_shader_texture_lod",
    "_frag_depth",
    "_draw_buffers",
    "_include",
    "_explicit_attrib_location",
];

/// A name as the student knows it.
pub(crate) fn student_name(name: &str) -> &str {
    name.strip_prefix(PREFIX).unwrap_or(name)
}

/// The built-in output that `name` stands in for, if it does.
pub(super) fn old_name(name: &str) -> Option<&'static str> {
    let renamed =
        RENAMED.iter().find(|(_, new)| *new == name && new.starts_with(PREFIX)).map(|(old, _)| *old);
    let declares_it = |declaration: &str| {
        declaration.contains("out ") && token::split(declaration, 0).any(|token| token.text == name)
    };
    renamed.or_else(|| {
        REMOVED.iter().find(|row| name.starts_with(PREFIX) && declares_it(row.2)).map(|row| row.1)
    })
}

/// Rewrites `lines` as 330 core, and returns the version that they gave and their tree.
pub(super) fn translate(stage: Stage, lines: &mut Vec<Line>) -> Result<(Option<u32>, Tree), Diagnostic> {
    let version = take_directives(lines)?;
    let stand_ins = rename(stage, version.is_none_or(|version| version < 130), lines)?;
    lines.insert(0, Line::added("#version 330 core"));
    let at = after_extensions(lines).max(1);
    lines.splice(at..at, stand_ins.into_iter().map(Line::added));
    let tree = parse(stage, lines);
    let missing = missing_declarations(stage, version, &tree);
    if missing.is_empty() {
        return Ok((version, tree));
    }
    lines.splice(at..at, missing.into_iter().map(Line::added));
    Ok((version, parse(stage, lines)))
}

/// Blanks the directives that the driver must not see.
fn take_directives(lines: &mut [Line]) -> Result<Option<u32>, Diagnostic> {
    let mut version = None;
    for line in lines {
        match token::directive(&line.code) {
            Some(("version", rest)) => {
                let number = rest.split_whitespace().next().and_then(|word| word.parse().ok());
                let bad = || {
                    Diagnostic::error("`#version` needs a number")
                        .at(line.place())
                        .help("write #version 330 core")
                };
                version.get_or_insert(number.ok_or_else(bad)?);
            }
            Some(("extension", rest)) if ABSORBED.iter().any(|name| rest.contains(name)) => {}
            Some(("line", _)) => {}
            _ => continue,
        }
        line.code.clear();
    }
    Ok(version)
}

/// Replaces old words, and returns the declarations that the new ones need.
fn rename(stage: Stage, is_old: bool, lines: &mut [Line]) -> Result<Vec<String>, Diagnostic> {
    let tokens = token::all(lines);
    let text_at = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let is_call = |at: usize| text_at(at + 1) == "(";
    let after = |is_before: fn(&Token<'_>) -> bool| {
        (1..tokens.len()).filter(|&at| is_before(&tokens[at - 1])).collect::<Vec<_>>()
    };
    let macros: HashSet<&str> = after(|token| token.text == "define").into_iter().map(text_at).collect();
    let own_functions: HashSet<&str> =
        after(|token| token.is_type()).into_iter().filter(|&at| is_call(at)).map(text_at).collect();
    // Under 330 only a variable called `texture` is in the way: it would hide what `texture2D` becomes.
    let clashes = |at: usize| match text_at(at) {
        word if is_call(at) => is_old && own_functions.contains(word) && TAKEN_SINCE.contains(&word),
        _ if token::is_name(text_at(at + 1)) => false,
        word => word == "texture" || is_old && TAKEN_SINCE.contains(&word),
    };

    let mut needed = [false; REMOVED.len()];
    let mut edits: Vec<(usize, usize, usize, String)> = Vec::new();
    let mut in_precision = false;
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| !macros.contains(token.text)) {
        let word = token.text;
        in_precision |= word == "precision";
        let new = if in_precision {
            in_precision = word != ";" && tokens.get(at + 1).is_some_and(|next| next.line == token.line);
            String::new()
        } else if clashes(at) {
            format!("{PREFIX}{word}")
        } else if own_functions.contains(word) {
            continue;
        } else if word == "attribute" && stage == Vertex || word == "varying" && stage == Fragment {
            "in".to_owned()
        } else if word == "varying" && stage == Vertex {
            "out".to_owned()
        } else if let Some((_, new)) = RENAMED.iter().find(|(old, _)| *old == word) {
            (*new).to_owned()
        } else if let Some(row) =
            REMOVED.iter().position(|(only, old, _)| *old == word && only.is_none_or(|only| only == stage))
        {
            for (needs, (_, old, _)) in needed.iter_mut().zip(REMOVED) {
                *needs |= old == word
                    || word == "ftransform" && matches!(old, "gl_Vertex" | "gl_ModelViewProjectionMatrix");
            }
            token::split(REMOVED[row].2, 0)
                .find(|token| token.text.starts_with(PREFIX))
                .map_or(word, |token| token.text)
                .to_owned()
        } else if FIXED_FUNCTION.contains(&word) {
            return Err(Diagnostic::error(format!(
                "`{word}` belongs to the fixed-function pipeline, which OpenGL 3.3 core does not have"
            ))
            .at(lines[token.line].place().map(|place| place.at_word(word)))
            .help("declare uniforms such as `pointLightPos`, `pointLightIntensity` and `Kd` in its place"));
        } else {
            continue;
        };
        edits.push((token.line, token.column, word.len(), new));
    }
    for same_line in edits.chunk_by(|a, b| a.0 == b.0) {
        let words = same_line.iter().map(|(_, column, length, new)| (*column..column + length, &**new));
        lines[same_line[0].0].replace(words);
    }
    let rows = REMOVED
        .iter()
        .zip(needed)
        .filter(|((only, ..), needed)| *needed && only.is_none_or(|only| only == stage));
    Ok(rows.map(|((.., declaration), _)| (*declaration).to_owned()).collect())
}

/// Declarations for what the shader uses and its dialect would have declared.
fn missing_declarations(stage: Stage, version: Option<u32>, tree: &Tree) -> Vec<String> {
    let own = |storage| tree.stored(storage).filter(|variable| !variable.is_built_in());
    let mut missing = Vec::new();
    if stage == Fragment && tree.undeclared.contains("shadelab_FragColor") {
        missing.push(match own(Storage::Out).find(|output| output.ty == Type::vec(4)) {
            Some(output) => format!("#define shadelab_FragColor {}", output.name),
            None => "layout(location = 0) out vec4 shadelab_FragColor;".to_owned(),
        });
    }
    // In a 330 shader with inputs of its own, an undeclared name is a slip, and should be reported.
    let has_inputs = own(Storage::In).any(|input| !input.name.starts_with(PREFIX));
    if version.is_none_or(|version| version < 330) || stage == Vertex && !has_inputs {
        for (name, kind) in IMPLICIT {
            if tree.undeclared.contains(name) && (stage == Vertex || kind.starts_with("uniform")) {
                missing.push(format!("{kind} {name};"));
            }
        }
    }
    missing
}

/// The first line at which a declaration may stand: after every `#extension`, and outside any `#if`.
pub(super) fn after_extensions(lines: &[Line]) -> usize {
    let (mut at, mut depth, mut pending) = (0, 0_usize, false);
    for (index, line) in lines.iter().enumerate() {
        match token::directive(&line.code).map(|(name, _)| name) {
            Some("if" | "ifdef" | "ifndef") => depth += 1,
            Some("endif") => depth = depth.saturating_sub(1),
            Some("extension") => pending = true,
            _ => {}
        }
        if pending && depth == 0 {
            (at, pending) = (index + 1, false);
        }
    }
    at
}
