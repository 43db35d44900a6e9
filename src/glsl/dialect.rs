//! WebGL, GLSL ES, Shadertoy, and older and newer desktop GLSL, rewritten as strict 330 core.
//!
//! Words are replaced within their lines, so line numbers do not change.

use std::collections::HashSet;

use super::Stage::{self, Fragment, Vertex};
use super::line::PREFIX;
use super::parse::parse;
use super::token::{self, Token};
use super::types::Type;
use super::{Line, Storage, Tree, newer, stand_ins};
use crate::diagnostic::Diagnostic;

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

/// The macros that WebGL defines, and whether only WebGL 1 does.
const WEBGL_MACROS: [(&str, bool); 5] = [
    ("GL_ES", false),
    ("GL_OES_standard_derivatives", true),
    ("GL_EXT_shader_texture_lod", true),
    ("GL_EXT_frag_depth", true),
    ("GL_EXT_draw_buffers", true),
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

/// Names that old shaders were free to use, but that later versions of GLSL reserve.
const RESERVED_SINCE: [&str; 24] = [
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

/// Words that GLSL reserves and does not use. Some drivers let a shader name things with them.
const RESERVED_UNUSED: [&str; 12] = [
    "half",
    "fixed",
    "input",
    "output",
    "short",
    "long",
    "filter",
    "active",
    "common",
    "partition",
    "packed",
    "superp",
];

/// The qualifiers of a declaration, in the order that 330 needs. From 420 on, any order is allowed.
const QUALIFIERS: [&str; 10] =
    ["layout", "invariant", "flat", "noperspective", "smooth", "centroid", "const", "in", "out", "uniform"];

/// Extensions whose features are part of 330 core, or of this front end.
const ABSORBED: [&str; 8] = [
    "_explicit_uniform_location",
    "_uniform_buffer_object",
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
    let renamed = RENAMED.iter().find(|(_, new)| *new == name && new.starts_with(PREFIX));
    renamed.map(|(old, _)| *old).or_else(|| stand_ins::old_output(name))
}

/// Rewrites `lines` as 330 core, and returns their original `#version` and their syntax tree.
pub(super) fn translate(stage: Stage, lines: &mut Vec<Line>) -> Result<(Option<u32>, Tree), Diagnostic> {
    let version = take_directives(lines)?;
    order_qualifiers(lines);
    let clamping = if stage == Vertex { clamp_the_colors(lines) } else { None };
    let (mut directives, stand_ins) = rename(stage, version, lines);
    directives.extend(clamping);
    lines.splice(0..0, ["#version 330 core".to_owned()].into_iter().chain(directives).map(Line::added));
    let at = after_extensions(lines).max(1);
    lines.splice(at..at, stand_ins.into_iter().map(Line::added));
    let tree = parse(stage, lines);
    let mut missing = missing_declarations(stage, version, &tree);
    if stage == Fragment && tree.main().is_none() && tree.functions.iter().any(|own| own.name == "mainImage")
    {
        let is_needed = |&(name, _): &(&str, &str)| {
            let is_declared = tree.stored(Storage::Uniform).any(|own| own.name == name);
            tree.undeclared.contains(name) || name == "iResolution" && !is_declared
        };
        missing = Vec::from_iter(
            stand_ins::SHADERTOY
                .into_iter()
                .filter(is_needed)
                .flat_map(|row| row.1.lines())
                .map(String::from),
        );
        lines.push(Line::added(stand_ins::SHADERTOY_MAIN));
    } else if missing.is_empty() {
        return Ok((version, tree));
    }
    lines.splice(at..at, missing.into_iter().map(Line::added));
    Ok((version, parse(stage, lines)))
}

/// Guesses the version of a file with no `#version` from the keywords and names that it uses.
fn implied_version(tokens: &[Token<'_>]) -> u32 {
    let has = |words: &[&str]| tokens.iter().any(|token| words.contains(&token.text));
    let is_desktop =
        ["gl_Vertex", "gl_TexCoord", "gl_Color", "gl_LightSource", "gl_FrontMaterial", "ftransform"];
    match () {
        () if has(&is_desktop) => 110,
        () if has(&["mainImage"]) => 300,
        () if has(&["attribute", "varying", "gl_FragColor", "gl_FragData"]) => 100,
        () if has(&["layout"]) => 330,
        // A framework such as three.js adds its own `#version` line.
        () => 300,
    }
}

/// The value of a predefined macro on the platform that the shader was written for, if it differs in 330
/// core. `Some(None)` means that the macro would not be defined.
fn platform_macro(name: &str, version: u32) -> Option<Option<u32>> {
    let is_webgl = matches!(version, 100 | 300 | 310 | 320);
    match WEBGL_MACROS.iter().find(|row| row.0 == name) {
        Some((_, is_of_first)) if is_webgl => Some((version == 100 || !is_of_first).then_some(1)),
        _ if name == "GL_core_profile" && (is_webgl || version < 150) => Some(None),
        _ => (name == "__VERSION__" && version < 330).then_some(Some(version)),
    }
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
            Some(("pragma", rest)) if rest.trim_start().starts_with("glslify") => {
                let error =
                    Diagnostic::error("this shader needs glslify, a preprocessor that shadelab does not run");
                return Err(error
                    .at(line.place())
                    .help("run it through glslify first, or paste in the code that it requires"));
            }
            _ => continue,
        }
        line.code.clear();
    }
    Ok(version)
}

/// Sorts each run of qualifiers that is on one line.
fn order_qualifiers(lines: &mut [Line]) {
    let (tokens, mut edits, mut at) = (token::all(lines), Vec::new(), 0);
    // A macro may stand for a `layout`.
    let defines = tokens.windows(3).filter(|words| words[0].text == "define" && words[2].text == "layout");
    let layouts = Vec::from_iter(defines.map(|words| words[1].text));
    let rank_of =
        |word: &str| QUALIFIERS.iter().position(|own| *own == word).or(layouts.contains(&word).then_some(0));
    while at < tokens.len() {
        // Each qualifier's rank and columns. A `layout` takes in its brackets.
        let (line, mut run) = (tokens[at].line, Vec::new());
        let on_the_line = |at: usize| tokens.get(at).filter(|token| token.line == line);
        while let Some(rank) = on_the_line(at).and_then(|token| rank_of(token.text)) {
            let close = (at..).map_while(on_the_line).position(|token| token.text == ")");
            let Some(last) =
                (if tokens[at].text == "layout" { close.map(|length| at + length) } else { Some(at) })
            else {
                break;
            };
            run.push((rank, tokens[at].column..tokens[last].column + tokens[last].text.len()));
            at = last + 1;
        }
        at += usize::from(run.is_empty());
        let mut sorted = run.clone();
        sorted.sort_by_key(|(rank, _)| *rank);
        if let (Some(first), Some(last), true) = (run.first(), run.last(), sorted != run) {
            let words = Vec::from_iter(sorted.into_iter().map(|(_, columns)| &lines[line].code[columns]));
            edits.push((line, first.1.start..last.1.end, words.join(" ")));
        }
    }
    for same_line in edits.chunk_by(|a, b| a.0 == b.0) {
        lines[same_line[0].0].replace(same_line.iter().map(|(_, columns, new)| (columns.clone(), &**new)));
    }
}

/// Old OpenGL clamps `gl_FrontColor` to 0..1 before it interpolates it. This puts a macro that does so wherever `main`
/// ends, and returns its definition.
fn clamp_the_colors(lines: &mut [Line]) -> Option<String> {
    let tokens = token::all(lines);
    let is_written = |color: &&str| tokens.iter().any(|token| token.text.strip_prefix("gl_") == Some(color));
    let colors = ["FrontColor", "FrontSecondaryColor"].into_iter().filter(is_written);
    let clamps = String::from_iter(
        colors.map(|color| format!("{PREFIX}{color} = clamp({PREFIX}{color}, 0.0, 1.0); ")),
    );
    (!clamps.is_empty()).then_some(())?;

    let (mut edits, mut depth, mut is_in_main) = (Vec::new(), 0, false);
    for (at, token) in tokens.iter().enumerate() {
        let mut replace = |token: &Token<'_>, new| {
            edits.push((token.line, token.column..token.column + token.text.len(), new))
        };
        match token.text {
            "main" | ";" if depth == 0 => is_in_main = token.text == "main",
            "{" => depth += 1,
            "return" if is_in_main && let Some(end) = tokens.get(at + 1).filter(|end| end.text == ";") => {
                replace(token, "{ shadelab_clamp return");
                replace(end, "; }");
            }
            "}" => {
                depth -= 1;
                if depth == 0 && std::mem::take(&mut is_in_main) {
                    replace(token, "shadelab_clamp }");
                }
            }
            _ => {}
        }
    }
    for same_line in edits.chunk_by(|a, b| a.0 == b.0) {
        lines[same_line[0].0].replace(same_line.iter().map(|(_, columns, new)| (columns.clone(), *new)));
    }
    Some(format!("#define shadelab_clamp {clamps}"))
}

/// Replaces other dialects' words. Returns the directives and declarations that the replacements need.
fn rename(stage: Stage, version: Option<u32>, lines: &mut [Line]) -> (Vec<String>, Vec<String>) {
    let tokens = token::all(lines);
    let is_old = version.is_none_or(|version| version < 130);
    let platform = version.unwrap_or_else(|| implied_version(&tokens));
    let layouts = newer::layouts(stage, version, &tokens);
    let dropped: HashSet<usize> = layouts.dropped.into_iter().collect();
    let mut directives =
        Vec::from_iter(layouts.extensions.iter().map(|name| format!("#extension {name} : enable")));
    let text_at = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let is_call = |at: usize| text_at(at + 1) == "(";
    let after = |is_before: fn(&Token<'_>) -> bool| {
        (1..tokens.len()).filter(|&at| is_before(&tokens[at - 1])).collect::<Vec<_>>()
    };
    let macros: HashSet<&str> = after(|token| token.text == "define").into_iter().map(text_at).collect();
    let own_functions: HashSet<&str> =
        after(|token| token.is_type()).into_iter().filter(|&at| is_call(at)).map(text_at).collect();
    // In 330, only a variable called `texture` clashes: it would hide the function that replaces `texture2D`.
    let declared: HashSet<&str> = after(|token| token.is_type()).into_iter().map(text_at).collect();
    let clashes = |at: usize| match text_at(at) {
        word if RESERVED_UNUSED.contains(&word) && declared.contains(word) => true,
        word if is_call(at) => is_old && own_functions.contains(word) && RESERVED_SINCE.contains(&word),
        _ if token::is_name(text_at(at + 1)) => false,
        word => word == "texture" || is_old && RESERVED_SINCE.contains(&word),
    };
    // Drop the `struct` of C's `struct Light sun;`, the `precise` qualifier of newer versions, and `smooth`, which is the
    // default, and which Mesa does not match with a plain varying.
    let is_redundant = |at: usize| match text_at(at) {
        "struct" => token::is_name(text_at(at + 1)) && token::is_name(text_at(at + 2)),
        word => matches!(word, "precise" | "smooth") && token::is_name(text_at(at + 1)),
    };

    let mut needed = Vec::new();
    let mut edits: Vec<(usize, usize, usize, String)> = Vec::new();
    let mut in_precision = false;
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| !macros.contains(token.text)) {
        let word = token.text;
        in_precision |= word == "precision";
        let new = if in_precision {
            in_precision = word != ";" && tokens.get(at + 1).is_some_and(|next| next.line == token.line);
            String::new()
        } else if dropped.contains(&at) || is_redundant(at) {
            String::new()
        } else if let Some(value) = platform_macro(word, platform) {
            let name = format!("{PREFIX}{}", word.trim_matches('_'));
            let definition = value.map(|value| format!("#define {name} {value}"));
            directives.extend(definition.filter(|new| !directives.contains(new)));
            name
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
        } else if let Some(stand_in) = stand_ins::find(stage, word, is_call(at)) {
            needed.push(&*stand_in.name);
            stand_in.name.clone()
        } else {
            continue;
        };
        edits.push((token.line, token.column, word.len(), new));
    }
    for same_line in edits.chunk_by(|a, b| a.0 == b.0) {
        let words = same_line.iter().map(|(_, column, length, new)| (*column..column + length, &**new));
        lines[same_line[0].0].replace(words);
    }
    (directives, stand_ins::declarations(stage, needed))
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
    // In a 330 shader with inputs of its own, an undeclared name is a bug, and should be reported.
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

/// The first line at which a declaration may appear: after every `#extension`, and outside any `#if`.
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
