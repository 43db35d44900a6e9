//! Checks that the typed programs upload the same values that `values.rs` computes from the uniforms' names.

use std::collections::BTreeMap;

use super::{DrawCall, PhongShadingDemoShaderProg, SceneShader, ShaderProg, Transforms};
use crate::gl::{Gl, Value};
use crate::glsl::ShaderSource;
use crate::glsl::binding::names::{self, ValueKind};
use crate::load::{Loader, setup_scene};
use crate::scene::{Frame, PhongMaterial};

/// A fragment shader that reads every numeric standard uniform.
fn reads_everything() -> String {
    let (mut declarations, mut sum) = (String::new(), String::new());
    for standard in names::standard_uniforms().filter(|standard| !standard.name.contains('[')) {
        let (ty, first) = match standard.shape {
            ValueKind::Matrix => ("mat4", "[0][0]"),
            ValueKind::Point
            | ValueKind::Color
            | ValueKind::Triple
            | ValueKind::Direction
            | ValueKind::Quad => ("vec4", ".x"),
            ValueKind::Pair => ("vec2", ".x"),
            ValueKind::Scalar => ("float", ""),
            _ => continue,
        };
        declarations += &format!("uniform {ty} {};\n", standard.name);
        sum += &format!("    sum += {}{first};\n", standard.name);
    }
    format!(
        "#version 330 core\n{declarations}out vec4 color;\nvoid main() {{\n    float sum = 0.0;\n{sum}    color = vec4(sum);\n}}\n"
    )
}

#[test]
fn each_location_gets_the_value_of_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("all.fs");
    std::fs::write(&path, reads_everything()).unwrap();
    let (gl, loader) = (Gl::headless().unwrap(), &mut Loader::default());
    let source = ShaderSource::find(loader, path.to_str().unwrap()).unwrap();
    let shader =
        PhongShadingDemoShaderProg::new(ShaderProg::link(&gl, source, &BTreeMap::new(), loader).unwrap());

    // The material's values all differ, so a value uploaded to the wrong uniform fails the test.
    let (scene, frame) = (setup_scene("bunny").unwrap(), Frame::new(300, 200).at(1.5));
    let grey = glm::Vec3::repeat;
    let material = PhongMaterial {
        ka: grey(0.1),
        kd: grey(0.2),
        ks: grey(0.3),
        ke: grey(0.4),
        ns: 5.0,
        opacity: 0.6,
        bump_scale: 0.7,
        map_transforms: std::array::from_fn(|at| glm::Vec4::repeat(2.0 + at as f32)),
        is_unlit: true,
        ..PhongMaterial::default()
    };
    let transforms = Transforms::new(scene.objects[0].world_matrix(frame.time), &scene.camera, &frame);
    let draw = DrawCall::new(&scene, &frame, &transforms, &material);
    shader.base().bind();
    shader.set_uniforms(&draw);

    let ShaderProg { program, bindings } = shader.base();
    assert!(bindings.uniforms.iter().filter(|binding| binding.claimed.get()).count() > 45);
    for binding in &bindings.uniforms {
        let source = binding.source.unwrap();
        let Value::Numbers(numbers, count) = draw.value(source) else {
            panic!("{} has no value", binding.name)
        };
        let expected = binding.kind.convert(&numbers[..count], source.padding());
        let uploaded = program.value(&program.locations[binding.slot.unwrap()]);
        assert_eq!(uploaded, expected.map(f64::from)[..uploaded.len()], "{}", binding.name);
    }
}
