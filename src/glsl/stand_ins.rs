//! The built-ins of other dialects that 330 core lacks, written in 330 core.

use super::Stage::{self, Fragment, Vertex};
use super::line::PREFIX;
use super::token;
use crate::diagnostic::Diagnostic;

/// Each row has the stage, the words to replace, and their declaration. `@` is shadelab's prefix, and `$` is
/// the word with that prefix. `$`, or else the first prefixed name, replaces the word. Any other prefixed
/// name is declared by an earlier row.
#[rustfmt::skip]
const ROWS: &[(Option<Stage>, &str, &str)] = &[
    (Some(Fragment), "gl_FragData", "layout(location = 0) out vec4 @FragData[1];"),
    (Some(Vertex), "gl_Vertex", "in vec4 @Position;"),
    (Some(Vertex), "gl_Normal", "in vec3 @Normal;"),
    (Some(Vertex), "gl_MultiTexCoord0", "in vec4 @TexCoord;"),
    (Some(Vertex), "gl_MultiTexCoord1 gl_MultiTexCoord2 gl_MultiTexCoord3", "#define $ @TexCoord"),
    (Some(Vertex), "gl_Color", "in vec4 @Color;"),
    (Some(Vertex), "gl_FrontColor", "out vec4 @FrontColor;"),
    (Some(Fragment), "gl_Color", "in vec4 @FrontColor;"),
    (Some(Vertex), "gl_FrontSecondaryColor", "out vec4 @FrontSecondaryColor;"),
    (Some(Fragment), "gl_SecondaryColor", "in vec4 @FrontSecondaryColor;"),
    (Some(Vertex), "gl_SecondaryColor gl_BackColor gl_BackSecondaryColor gl_ClipVertex", "vec4 $ = vec4(0.0);"),
    (Some(Vertex), "gl_FogFragCoord", "out float @FogFragCoord;"),
    (Some(Fragment), "gl_FogFragCoord", "in float @FogFragCoord;"),
    (Some(Vertex), "gl_TexCoord", "out vec4 @TexCoords[8];"),
    (Some(Fragment), "gl_TexCoord", "in vec4 @TexCoords[8];"),

    (None, "gl_ModelViewProjectionMatrix", "uniform mat4 @MVP;"),
    (None, "gl_ModelViewMatrix", "uniform mat4 @modelViewMatrix;"),
    (None, "gl_ProjectionMatrix", "uniform mat4 @projMatrix;"),
    (None, "gl_NormalMatrix", "uniform mat3 @eyeNormalMatrix;"),
    (Some(Vertex), "ftransform", "#define $() (@MVP * @Position)"),
    (None, "gl_ModelViewMatrixInverse gl_ModelViewMatrixTranspose gl_ModelViewMatrixInverseTranspose \
            gl_ProjectionMatrixInverse gl_ProjectionMatrixTranspose gl_ProjectionMatrixInverseTranspose \
            gl_ModelViewProjectionMatrixInverse gl_ModelViewProjectionMatrixTranspose \
            gl_ModelViewProjectionMatrixInverseTranspose", "uniform mat4 $;"),
    (None, "gl_TextureMatrix gl_TextureMatrixInverse gl_TextureMatrixTranspose gl_TextureMatrixInverseTranspose",
        "uniform mat4 $[8];"),
    (None, "gl_NormalScale", "const float $ = 1.0;"),
    (None, "gl_MaxLights gl_MaxTextureUnits gl_MaxTextureCoords gl_MaxClipPlanes gl_MaxVaryingVectors", "const int $ = 8;"),
    (None, "gl_MaxVertexUniformVectors gl_MaxFragmentUniformVectors", "const int $ = 256;"),

    (None, "gl_LightSourceParameters", "struct $ { vec4 ambient, diffuse, specular, position, halfVector; vec3 spotDirection; \
        float spotExponent, spotCutoff, spotCosCutoff, constantAttenuation, linearAttenuation, quadraticAttenuation; };"),
    (None, "gl_MaterialParameters", "struct $ { vec4 emission, ambient, diffuse, specular; float shininess; };"),
    (None, "gl_LightProducts", "struct $ { vec4 ambient, diffuse, specular; };"),
    (None, "gl_LightModelParameters", "struct $ { vec4 ambient; };"),
    (None, "gl_LightModelProducts", "struct $ { vec4 sceneColor; };"),
    (None, "gl_FogParameters", "struct $ { vec4 color; float density, start, end, scale; };"),
    (None, "gl_DepthRangeParameters", "struct $ { float near, far, diff; };"),
    (None, "gl_LightSource", "uniform @gl_LightSourceParameters $[8];"),
    (None, "gl_FrontMaterial gl_BackMaterial", "uniform @gl_MaterialParameters $;"),
    (None, "gl_FrontLightProduct gl_BackLightProduct", "uniform @gl_LightProducts $[8];"),
    (None, "gl_LightModel", "uniform @gl_LightModelParameters $;"),
    (None, "gl_FrontLightModelProduct gl_BackLightModelProduct", "uniform @gl_LightModelProducts $;"),
    (None, "gl_Fog", "uniform @gl_FogParameters $;"),
    (None, "gl_DepthRange", "uniform @gl_DepthRangeParameters $;"),

    (None, "shadow2D", "#define $(map, at) vec4(texture(map, at))"),
    (None, "shadow2DProj", "#define $(map, at) vec4(textureProj(map, at))"),
    (None, "fma", "#define $(a, b, c) ((a) * (b) + (c))"),
    // A half has 5 bits of exponent and 10 of fraction. Below 2^-14 it counts steps of 2^-24.
    (None, "gl_toHalf", "uint $(float x) { uint bits = floatBitsToUint(abs(x)); \
        uint size = abs(x) < exp2(-14.0) ? uint(roundEven(abs(x) * 16777216.0)) : \
        min((bits - 0x38000000u + 0xfffu + (bits >> 13 & 1u)) >> 13, 0x7c00u); \
        return floatBitsToUint(x) >> 16 & 0x8000u | size; }"),
    (None, "gl_fromHalf", "float $(uint h) { uint size = h & 0x7fffu; \
        float x = size < 0x400u ? float(size) / 16777216.0 : \
        uintBitsToFloat((size << 13) + (size < 0x7c00u ? 0x38000000u : 0x70000000u)); \
        return (h & 0x8000u) == 0u ? x : -x; }"),
    (None, "packHalf2x16", "uint $(vec2 v) { return @gl_toHalf(v.x) | @gl_toHalf(v.y) << 16; }"),
    (None, "unpackHalf2x16", "vec2 $(uint p) { return vec2(@gl_fromHalf(p), @gl_fromHalf(p >> 16)); }"),
    (None, "packUnorm2x16", "uint $(vec2 v) { uvec2 n = uvec2(round(clamp(v, 0.0, 1.0) * 65535.0)); return n.x | n.y << 16; }"),
    (None, "unpackUnorm2x16", "vec2 $(uint p) { return vec2(p & 0xffffu, p >> 16) / 65535.0; }"),
    (None, "packSnorm2x16", "uint $(vec2 v) { ivec2 n = ivec2(round(clamp(v, -1.0, 1.0) * 32767.0)); \
        return uint(n.x & 0xffff | n.y << 16); }"),
    (None, "unpackSnorm2x16", "vec2 $(uint p) { return max(vec2(int(p << 16) >> 16, int(p) >> 16) / 32767.0, -1.0); }"),
    (None, "packUnorm4x8", "uint $(vec4 v) { uvec4 n = uvec4(round(clamp(v, 0.0, 1.0) * 255.0)); \
        return n.x | n.y << 8 | n.z << 16 | n.w << 24; }"),
    (None, "unpackUnorm4x8", "vec4 $(uint p) { return vec4(uvec4(p, p >> 8, p >> 16, p >> 24) & 255u) / 255.0; }"),
];

/// One word of a row.
pub(super) struct StandIn {
    stage: Option<Stage>,
    pub word: &'static str,
    /// What takes the word's place.
    pub name: String,
    pub declaration: String,
}

fn all() -> &'static [StandIn] {
    static ALL: std::sync::LazyLock<Vec<StandIn>> = std::sync::LazyLock::new(|| {
        let words =
            ROWS.iter().flat_map(|row| row.1.split_whitespace().map(move |word| (row.0, word, row.2)));
        let made = words.map(|(stage, word, text)| {
            let declaration = text.replace('$', &format!("@{word}")).replace('@', PREFIX);
            let first = token::split(&declaration, 0).find(|token| token.text.starts_with(PREFIX));
            let name = if text.contains('$') {
                format!("{PREFIX}{word}")
            } else {
                first.map_or(word, |token| token.text).to_owned()
            };
            StandIn { stage, word, name, declaration }
        });
        made.collect()
    });
    &ALL
}

fn of_stage(stage: Stage) -> impl DoubleEndedIterator<Item = &'static StandIn> {
    all().iter().filter(move |each| each.stage.is_none_or(|only| only == stage))
}

/// What stands in for `word`. Only a call can mean one of the functions.
pub(super) fn find(stage: Stage, word: &str, is_call: bool) -> Option<&'static StandIn> {
    (is_call || word.starts_with("gl_")).then(|| of_stage(stage).find(|each| each.word == word))?
}

/// The declarations of these names, and of those that they need, in an order that compiles.
pub(super) fn declarations<'a>(stage: Stage, mut names: Vec<&'a str>) -> Vec<String> {
    let mut needed = Vec::new();
    for each in of_stage(stage).rev() {
        if names.contains(&&*each.name) {
            names.extend(token::split(&each.declaration, 0).map(|token| -> &'a str { token.text }));
            needed.insert(0, each.declaration.clone());
        }
    }
    needed
}

/// The built-in output that `name` stands in for, if it does.
pub(super) fn old_output(name: &str) -> Option<&'static str> {
    all().iter().find(|each| each.name == name && each.declaration.contains("out ")).map(|each| each.word)
}

/// The inputs that Shadertoy declares. The first is always added, and the others only if they are used.
pub(super) const SHADERTOY: [(&str, &str); 15] = [
    ("iResolution", "uniform vec3 iResolution;"),
    ("iTime", "uniform float iTime;"),
    ("iGlobalTime", "uniform float iGlobalTime;"),
    ("iFrame", "uniform float shadelab_time;\n#define iFrame int(shadelab_time * 60.0)"),
    ("iTimeDelta", "const float iTimeDelta = 1.0 / 60.0;"),
    ("iFrameRate", "const float iFrameRate = 60.0;"),
    ("iSampleRate", "const float iSampleRate = 44100.0;"),
    ("iMouse", "uniform vec4 iMouse;"),
    ("iDate", "uniform vec4 iDate;"),
    ("iChannel0", "uniform sampler2D iChannel0;"),
    ("iChannel1", "uniform sampler2D iChannel1;"),
    ("iChannel2", "uniform sampler2D iChannel2;"),
    ("iChannel3", "uniform sampler2D iChannel3;"),
    ("iChannelResolution", "uniform vec3 iChannelResolution[4];"),
    ("iChannelTime", "uniform float iChannelTime[4];"),
];

/// The `main` of a Shadertoy shader. Shadertoy ignores alpha.
pub(super) const SHADERTOY_MAIN: &str = "layout(location = 0) out vec4 shadelab_FragColor; \
    void main() { vec4 color = vec4(0.0); mainImage(color, gl_FragCoord.xy); shadelab_FragColor = vec4(color.rgb, 1.0); }";

/// The code for `#include <name>`. Most of three.js's chunks do nothing until the renderer turns
/// their feature on, and here colours go to the screen as they are.
pub(super) fn three_js_chunk(name: &str) -> Result<&'static str, Diagnostic> {
    const FEATURES: &str = "tonemapping colorspace encodings dithering premultiplied fog logdepthbuf clipping alphatest alphahash";
    match name.split('_').next() {
        Some("common") => {
            Ok("#define PI 3.141592653589793\n#define PI2 (2.0 * PI)\n#define RECIPROCAL_PI (1.0 / PI)\n\
            #define EPSILON 1e-6\n#define saturate(x) clamp(x, 0.0, 1.0)")
        }
        Some(feature) if FEATURES.split(' ').any(|known| known == feature) => Ok(""),
        _ => Err(Diagnostic::error(format!("cannot find `{name}`, which looks like a chunk of three.js"))
            .help(format!("paste its code here, or put it in a file called `{name}` beside this one"))),
    }
}
