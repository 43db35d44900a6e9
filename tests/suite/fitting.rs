//! Shaders whose first reading gives an unsound image, and spellings that only some drivers take. Each is held to a twin
//! that has standard names.

use crate::support::*;

const SCENE: &str = r#"
ambient = [0.2, 0.2, 0.2]
markers = false
camera = { position = [2.1, 1.7, 3.2], target = [0.2, -0.1, 0], fovy = 42 }
object = [
  { model = "sphere", scale = 1.5, rotate = [10, 35, -15], translate = [-0.2, 0.1, 0], material = { ka = 0.7, kd = [0.8, 0.6, 0.4] } },
  { model = "cube", scale = 0.6, rotate = [0, 20, 0], translate = [1, -0.3, 0], material = { ka = 0.7, kd = [0.6, 0.6, 0.8] } },
]
point_light = [{ position = [0, 3, 4], intensity = [20, 20, 15] }]
"#;

const SUN: &str = "directional_light = [{ direction = [1, -2, -1], radiance = [0.1, 0.3, 0.4] }]\n";
const SPOT: &str = "spot_light = [{ position = [0, 2, 2], direction = [0, -1, -1], intensity = [3, 1, 1], cutoff_start = 12, total_width = 12.01 }]\n";

const VERTEX: &str = "#version 330
layout(location = 0) in vec3 Position;
in vec3 Normal;
uniform mat4 worldMatrix, viewMatrix, projMatrix;
out vec3 P, N;
void main() {
    P = vec3(worldMatrix * vec4(Position, 1)); N = mat3(worldMatrix) * Normal;
    gl_Position = projMatrix * viewMatrix * vec4(P, 1);
}
";

const PLAIN: &str = "Kd * (0.1 + facing)";

/// A fragment shader with more `uniforms`, whose `color` may use `facing`, which is N·L.
fn fragment(uniforms: &str, color: &str) -> String {
    format!(
        "#version 330
in vec3 P, N;
uniform vec3 pointLightPos, Kd; {uniforms}
out vec4 pixel;
void main() {{
    float facing = max(dot(normalize(N), normalize(pointLightPos - P)), 0.0);
    pixel = vec4({color}, 1);
}}
"
    )
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("scene.toml", SCENE);
    sandbox
}

/// The image, and what was said of it.
fn draw(vertex: &str, fragment: &str, flags: &str) -> (shadelab::image::RgbImage, String) {
    draw_in(SCENE, vertex, fragment, flags)
}

fn draw_in(scene: &str, vertex: &str, fragment: &str, flags: &str) -> (shadelab::image::RgbImage, String) {
    let sandbox = Sandbox::new();
    sandbox.write("scene.toml", scene);
    sandbox.write("own.vs", vertex).write("own.fs", fragment);
    sandbox.render_noting(&format!("scene.toml --size 160x120 --shader own.vs {flags}"))
}

fn twin(uniforms: &str, color: &str) -> shadelab::image::RgbImage {
    draw(VERTEX, &fragment(uniforms, color), "").0
}

/// The flags of each line of help that has `lead`.
fn advice(said: &str, lead: &str) -> String {
    let flags = Vec::from_iter(said.lines().filter_map(|line| Some(line.split_once(lead)?.1)));
    assert!(!flags.is_empty(), "{said}");
    flags.join(" ")
}

#[test]
fn qualifiers_in_any_order_an_explicit_smooth_and_a_reserved_name_are_read() {
    let vertex = VERTEX.replace("layout(location = 0) in", "in layout(location = 0)");
    let own = fragment("", "Kd * half")
        .replace("in vec3 P", "in smooth vec3 P")
        .replace("    pixel =", "    float half = 0.1 + facing;\n    pixel =");
    assert_eq!(draw(&vertex, &own, "").0, twin("", PLAIN));
    let by_macro = VERTEX.replace("layout(location = 0) in", "#define FIRST layout(location = 0)\nin FIRST");
    assert_eq!(draw(&by_macro, &own, "").0, twin("", PLAIN));
}

#[test]
fn glslify_is_named() {
    let sandbox = sandbox();
    sandbox.write(
        "own.frag",
        "#pragma glslify: noise = require(noise)\nvoid main() { gl_FragColor = vec4(noise()); }",
    );
    sandbox.run("render own.frag -o a.png").expect(2, &["needs glslify", "own.frag:1"]);
}

#[test]
fn a_pair_in_a_programs_strings_is_drawn_and_an_error_has_that_files_line() {
    let (sandbox, expected, own) = (sandbox(), twin("", PLAIN), fragment("", PLAIN));
    let line_by_line = |code: &str| String::from_iter(code.lines().map(|line| format!("\"{line}\\n\"\n")));
    for (file, text) in [
        ("main.rs", format!("const VS: &str = r#\"{VERTEX}\"#;\nconst FS: &str = \"{own}\";")),
        ("main.cpp", format!("auto vs = R\"({VERTEX})\";\nchar fs[] =\n{};", line_by_line(&own))),
        ("main.js", format!("const vs = `{VERTEX}`;\nconst fs = `{own}`;")),
        ("main.py", format!("vs = \"\"\"{VERTEX}\"\"\"\nfs = \"\"\"{own}\"\"\"")),
    ] {
        let options = format!("scene.toml --size 160x120 --shader {file}");
        sandbox.write(file, &text);
        assert_eq!(sandbox.render(&options), expected, "{file}");
        sandbox.write(file, text.replace("+ facing", "+ fcaing"));
        let line = 1 + text.lines().position(|line| line.contains("+ facing")).unwrap();
        sandbox.run(&format!("render {options} -o a.png")).expect(2, &[&format!("{file}:{line}:"), "fcaing"]);
    }
}

#[test]
fn with_no_model_matrix_each_object_is_still_in_its_place() {
    let vertex = VERTEX
        .replace("worldMatrix, ", "")
        .replace("vec3(worldMatrix * vec4(Position, 1))", "Position")
        .replace("mat3(worldMatrix) * ", "");
    let (image, said) = draw(&vertex, &fragment("", PLAIN), "");
    assert_matches(&image, &twin("", PLAIN), &said);
    assert!(said.contains("no model matrix"), "{said}");
}

#[test]
fn what_nothing_is_known_of_drops_out_and_its_advice_does_no_harm() {
    let expected = twin("", PLAIN);
    for (uniforms, color) in [
        ("uniform bool picking;", "picking ? Kd : Kd * (0.1 + facing)"),
        ("uniform float quux;", "quux * Kd * (0.1 + facing)"),
        (
            "uniform vec2 haze;",
            "Kd * (0.1 + facing) * clamp((haze.y - 1.0 / gl_FragCoord.w) / (haze.y - haze.x), 0.0, 1.0)",
        ),
        ("uniform float quux;", "Kd * (0.1 + facing) + 1e-3 / quux"),
        (
            "uniform vec3 haze; uniform float hazeFrom, hazeTo;",
            "mix(Kd * (0.1 + facing), haze, clamp((1.0 / gl_FragCoord.w - hazeFrom) / (hazeTo - hazeFrom), 0.0, 1.0))",
        ),
    ] {
        let own = fragment(uniforms, color);
        let (image, said) = draw(VERTEX, &own, "");
        assert_matches(&image, &expected, &said);
        assert_matches(&draw(VERTEX, &own, &advice(&said, "give it a value: ")).0, &expected, &said);
    }
}

#[test]
fn a_light_with_no_attenuation_has_the_strength_that_reaches_the_origin() {
    // The light is 5 away from the origin.
    let expected = twin("", "vec3(20, 20, 15) / 25.0 * Kd * facing");
    let (image, said) = draw(VERTEX, &fragment("uniform vec3 lampColor;", "lampColor * Kd * facing"), "");
    assert_matches(&image, &expected, &said);
    assert!(said.contains("pointLightIntensity/25"), "{said}");

    // A standard name keeps its source.
    let own = fragment("uniform vec3 pointLightIntensity;", "pointLightIntensity * Kd * facing");
    let said = draw(VERTEX, &own, "").1;
    assert!(said.contains("washed out"), "{said}");
}

#[test]
fn one_line_of_advice_settles_several_standard_names() {
    let vertex = VERTEX
        .replace("vec3(worldMatrix * vec4(Position, 1))", "vec3(vec4(Position, 1) * model)")
        .replace("mat3(worldMatrix) * Normal", "Normal * mat3(model)")
        .replace("projMatrix * viewMatrix * vec4(P, 1)", "vec4(P, 1) * view * projection")
        .replace("worldMatrix, viewMatrix, projMatrix", "model, view, projection");
    let own = fragment("", PLAIN);
    let (image, said) = draw(&vertex, &own, &advice(&draw(&vertex, &own, "").1, "settles it: "));
    assert_matches(&image, &twin("", PLAIN), &said);
    assert!(!said.contains("warning"), "{said}");
}

#[test]
fn an_ambient_weight_with_no_ambient_light_is_the_scenes_ambient() {
    let (image, said) = draw(VERTEX, &fragment("uniform float k_a, k_d;", "Kd * (k_a + k_d * facing)"), "");
    assert_matches(&image, &twin("", "Kd * (0.2 + facing)"), &said);
}

#[test]
fn a_multiplier_of_the_highlight_is_one() {
    let color = "Kd * facing + quux * Ks * pow(facing, 20.0)";
    let scene = SCENE.replace("ka = 0.7", "ks = 0.4");
    let (image, said) = draw_in(&scene, VERTEX, &fragment("uniform vec3 Ks; uniform float quux;", color), "");
    let expected =
        draw_in(&scene, VERTEX, &fragment("uniform vec3 Ks; const float quux = 1.0;", color), "").0;
    assert_matches(&image, &expected, &said);
}

#[test]
fn a_divisor_that_is_rounded_is_a_number_of_bands() {
    let color = "Kd * floor(facing * quux) / quux";
    let (image, said) = draw(VERTEX, &fragment("uniform float quux;", color), "");
    assert_matches(&image, &twin("const float quux = 4.0;", color), &said);
}

#[test]
fn a_shadow_map_that_the_scene_does_not_have_casts_no_shadow() {
    for (uniform, lit) in [
        ("samplerCube", "step(distance(P, pointLightPos), texture(shadows, P - pointLightPos).r)"),
        ("sampler2DArray", "step(0.5, texture(shadows, P).r)"),
    ] {
        let own = fragment(&format!("uniform {uniform} shadows;"), &format!("Kd * (0.1 + facing * {lit})"));
        let (image, said) = draw(VERTEX, &own, "");
        assert_matches(&image, &twin("", PLAIN), &said);
        assert!(!said.contains("--bind"), "{said}");
    }
}

#[test]
fn a_lights_view_matrix_beside_the_cameras_projection_and_a_maps_size_give_the_shadow() {
    let scene = SCENE.replace(
        "scale = 0.6, rotate = [0, 20, 0], translate = [1, -0.3, 0]",
        "scale = 0.3, translate = [0, 1.1, 1.1]",
    ) + &SPOT.replace("12", "40");
    let shader = |uniforms: &str, matrix: &str, map: &str, size: &str| {
        format!(
            "#version 330
in vec3 P, N;
uniform vec3 spotLightPos, Kd; {uniforms}
out vec4 pixel;
void main() {{
    vec4 clip = {matrix} * vec4(P, 1);
    vec3 at = clip.xyz / clip.w * 0.5 + 0.5;
    float lit = step(at.z - 0.002, texture({map}, at.xy + 1.0 / {size}).r);
    pixel = vec4(Kd * lit * max(dot(normalize(N), normalize(spotLightPos - P)), 0.0), 1);
}}"
        )
    };
    let plain =
        shader("uniform mat4 shadow; uniform sampler2D map;", "shadow", "map", "vec2(textureSize(map, 0))");
    let binds = "--bind shadow=spotLightShadowMatrix --bind map=spotLightShadowMap";
    let expected = draw_in(&scene, VERTEX, &plain, binds).0;
    assert!(!matches(&expected, &draw_in(&scene, VERTEX, &plain.replace("* lit *", "*"), "").0));

    let uniforms = "uniform mat4 projMatrix, lightView; uniform sampler2D depths; uniform float side;";
    let (image, said) =
        draw_in(&scene, VERTEX, &shader(uniforms, "projMatrix * lightView", "depths", "side"), "");
    assert_matches(&image, &expected, &said);
}

#[test]
fn one_array_holds_lights_of_every_kind() {
    let scene = format!("{SCENE}{SUN}{SPOT}");
    let shader = |uniforms: &str, sum: &str| {
        format!(
            "#version 330
in vec3 P, N;
uniform vec3 Kd; {uniforms}
out vec4 pixel;
vec3 sun(vec3 axis, vec3 color) {{ return color * max(dot(normalize(N), -normalize(axis)), 0.0); }}
vec3 bulb(vec3 at, vec3 color) {{ return sun(P - at, color) / dot(P - at, P - at); }}
vec3 torch(vec3 at, vec3 axis, float edge, vec3 color) {{
    return bulb(at, color) * step(edge, dot(normalize(P - at), normalize(axis)));
}}
void main() {{ vec3 sum = vec3(0); {sum} pixel = vec4(Kd * sum, 1); }}"
        )
    };
    let plain = |sum: &str| {
        let uniforms = "uniform vec3 dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
            uniform vec3 spotLightPos, spotLightDir, spotLightIntensity; uniform float spotLightTotalWidthCos;";
        let sum = format!(
            "sum = sun(dirLightDir, dirLightRadiance) + bulb(pointLightPos, pointLightIntensity) {sum};"
        );
        draw_in(&scene, VERTEX, &shader(uniforms, &sum), "").0
    };

    let by_type = shader(
        "struct Light { int type; vec3 position, direction, color; float cutoff; }; uniform Light lights[6]; uniform int count;",
        "for (int i = 0; i < count; i++) {
            Light own = lights[i];
            if (own.type == 3) sum += sun(own.direction, own.color);
            if (own.type == 1) sum += torch(own.position, own.direction, own.cutoff, own.color);
            if (own.type == 2) sum += bulb(own.position, own.color);
        }",
    );
    let (image, said) = draw_in(&scene, VERTEX, &by_type, "");
    assert_matches(
        &image,
        &plain("+ torch(spotLightPos, spotLightDir, spotLightTotalWidthCos, spotLightIntensity)"),
        &said,
    );
    assert!(!said.contains("warning"), "{said}");

    let by_w = |term: &str| {
        let uniforms = "uniform vec4 lampPlaces[2]; uniform vec3 lampColors[2];";
        let sum =
            format!("for (int i = 0; i < 2; i++) sum += {term} bulb(lampPlaces[i].xyz, lampColors[i]);");
        draw_in(&scene, VERTEX, &shader(uniforms, &sum), "")
    };
    let (image, said) = by_w("lampPlaces[i].w == 0.0 ? sun(-lampPlaces[i].xyz, lampColors[i]) :");
    assert_matches(&image, &plain(""), &said);
    // One that ignores w cannot have a directional light.
    let (image, said) = by_w("");
    assert_matches(&image, &plain("- sun(dirLightDir, dirLightRadiance)"), &said);
}

#[test]
fn a_position_with_a_standard_name_is_advised_to_be_the_only_light_that_the_scene_has() {
    let scene = SCENE.split("point_light").next().unwrap().to_owned() + SUN;
    let shader = |uniforms: &str, to_light: &str, color: &str| {
        fragment(uniforms, &format!("{color} * facing")).replace("pointLightPos - P", to_light)
    };
    let vertex = VERTEX.replace("viewMatrix", "view");
    let own = shader(
        "uniform vec4 lightPosition, diffuseProduct;",
        "lightPosition.xyz - P * lightPosition.w",
        "diffuseProduct.rgb",
    );
    let (image, said) =
        draw_in(&scene, &vertex, &own, &advice(&draw_in(&scene, &vertex, &own, "").1, "settles it: "));
    let plain = shader("uniform vec3 uLight, dirLightRadiance;", "uLight", "Kd * dirLightRadiance");
    assert_matches(&image, &draw_in(&scene, VERTEX, &plain, "").0, &said);
}

#[test]
fn a_light_that_has_no_effect_is_told() {
    let color = "Kd * (0.1 + facing) + step(2.0, facing) * lampColor * facing";
    let said = draw(VERTEX, &fragment("uniform vec3 lampColor;", color), "").1;
    assert!(said.contains("`lampColor` is bound to the scene's point light, which has no effect"), "{said}");
}

#[test]
fn a_light_with_a_power_of_its_own_is_moved_away() {
    let own = fragment("", "Kd * facing * 500.0 / dot(pointLightPos - P, pointLightPos - P)")
        .replace("pointLightPos", "lampPlace");
    let (image, said) = draw(VERTEX, &own, "");
    let divisor: f32 =
        said.split("pointLightPos/").nth(1).unwrap().split('`').next().unwrap().parse().unwrap();
    let expected =
        draw(VERTEX, &own, &format!("--uniform lampPlace=0,{},{}", 3.0 / divisor, 4.0 / divisor)).0;
    assert_matches(&image, &expected, &said);
    assert!(!said.contains("warning"), "{said}");
}

/// The vertex shader with more attributes, which `more` may use. `tint` goes on to the fragment shader.
fn with_attributes(attributes: &str, tint: &str) -> String {
    VERTEX.replace("void main() {", &format!("{attributes} out vec3 tint;\nvoid main() {{ tint = {tint};"))
}

#[test]
fn a_material_may_come_as_attributes() {
    let own = fragment("in vec3 tint;", "0.1 * tint + Kd * facing");
    let expected = twin("uniform vec3 Ka;", "0.1 * Ka + Kd * facing");
    let (image, said) = draw(&with_attributes("in vec3 matAmbient;", "matAmbient"), &own, "");
    assert_matches(&image, &expected, &said);
    assert!(!said.contains("warning"), "{said}");
    for flag in ["--bind matSpecular=Ka", "--uniform matSpecular=0.7"] {
        let (image, said) = draw(&with_attributes("in vec3 matSpecular;", "matSpecular"), &own, flag);
        assert_matches(&image, &expected, &said);
    }
    // A light there is a mistake for `uniform`.
    let said = draw(&with_attributes("in vec3 lightColor2, lightPos;", "lightPos"), &own, "").1;
    assert!(said.contains("nothing sets the attribute `lightPos`"), "{said}");
}

#[test]
fn bones_and_instances_leave_the_objects_in_place() {
    let skinned = VERTEX.replace("void main", "in ivec4 boneIds; in vec4 boneWeights; uniform mat4 bones[8];\nvoid main").replace(
        "worldMatrix * vec4(Position, 1)",
        "worldMatrix * (bones[boneIds.x] * boneWeights.x + bones[boneIds.w] * boneWeights.w) * vec4(Position, 1)",
    );
    let instanced = VERTEX
        .replace("uniform mat4 worldMatrix,", "in mat4 instanceMatrix; uniform mat4")
        .replace("worldMatrix", "instanceMatrix");
    for vertex in [skinned, instanced] {
        let (image, said) = draw(&vertex, &fragment("", PLAIN), "");
        assert_matches(&image, &twin("", PLAIN), &said);
    }
}

#[test]
fn the_surfaces_colour_is_applied_once() {
    let vertex = with_attributes("in vec3 Color;", "Color");
    let (image, said) = draw(
        &vertex,
        &fragment("in vec3 tint; uniform vec3 colDiffuse;", "colDiffuse * tint * (0.1 + facing)"),
        "",
    );
    assert_matches(&image, &twin("", PLAIN), &said);

    let own = fragment("in vec3 tint; uniform vec3 objectColor;", "objectColor * tint * (0.1 + facing)");
    let (image, said) = draw(&vertex, &own, &advice(&draw(&vertex, &own, "").1, "settles it: "));
    assert_matches(&image, &twin("", PLAIN), &said);
}

#[test]
fn a_height_map_whose_differences_make_a_normal_is_not_given_the_normal_map() {
    let own = fragment("uniform sampler2D heights;", PLAIN).replace(
        "normalize(N)",
        "normalize(N + normalize(vec3(texture(heights, P.xy).r - texture(heights, P.xy + 0.01).r, 0, 1)))",
    );
    let sandbox = sandbox();
    sandbox.write("own.vs", VERTEX).write("own.fs", own);
    sandbox.run("uniforms --shader own.vs").expect(0, &["mapBump"]);
}

#[test]
fn a_constant_light_and_a_scaled_normal_are_named_as_causes() {
    let said =
        draw(VERTEX, &fragment("", PLAIN).replace("pointLightPos - P", "vec3(0, 0, -9) - 9.0 * N - P"), "").1;
    assert!(said.contains("reads none of the scene's lights"), "{said}");
    let said = draw(VERTEX, &fragment("", PLAIN).replace("normalize(N)", "N"), "").1;
    assert!(said.contains("a matrix that scales the object"), "{said}");
}

#[test]
fn a_texture_that_only_stands_in_for_the_vertex_colour_is_not_white() {
    let own = fragment(
        "in vec3 tint; uniform sampler2D image; uniform bool textured = true;",
        "(textured ? texture(image, P.xy).rgb : tint) * (0.1 + facing)",
    );
    let (image, said) = draw(&with_attributes("in vec3 Color;", "Color"), &own, "");
    assert_matches(&image, &twin("", PLAIN), &said);
}

#[test]
fn a_normal_matrix_loses_the_objects_scale_if_the_shader_does_not_normalise() {
    let vertex =
        VERTEX.replace("mat3(worldMatrix) *", "turn *").replace("out vec3", "uniform mat3 turn; out vec3");
    let own = fragment("", PLAIN).replace("normalize(N)", "N");
    let expected = draw(
        &VERTEX.replace("mat3(worldMatrix) * Normal", "normalize(mat3(worldMatrix) * Normal)"),
        &own,
        "",
    )
    .0;
    let (image, said) = draw(&vertex, &own, "");
    assert_matches(&image, &expected, &said);
}

#[test]
fn an_image_that_no_binding_puts_right_is_told() {
    let said = draw(VERTEX, &fragment("uniform vec3 lampColor;", "0.002 * lampColor * facing"), "").1;
    assert!(said.contains("nearly black, with every binding that was tried"), "{said}");
}

#[test]
fn with_no_view_matrix_the_model_matrix_is_advised_to_include_it() {
    let vertex =
        VERTEX.replace("viewMatrix, ", "").replace("viewMatrix * ", "").replace("worldMatrix", "model");
    let own = fragment("", PLAIN);
    let (image, said) = draw(&vertex, &own, &advice(&draw(&vertex, &own, "").1, "settles it: "));
    assert_matches(&image, &twin("", PLAIN), &said);
}

#[test]
fn a_normal_that_is_made_of_derivatives_gets_no_warning() {
    let own = fragment("uniform vec3 lampColor;", "0.04 * lampColor * Kd * facing")
        .replace("normalize(N)", "normalize(cross(dFdx(P), dFdy(P)))");
    let said = draw(VERTEX, &own, "").1;
    assert!(!said.contains("warning"), "{said}");
}
