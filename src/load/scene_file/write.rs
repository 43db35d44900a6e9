//! Writes a scene as a scene file.

use std::fmt::{Display, Write};
use std::path::{Component, Path, PathBuf};

use glm::Vec3;

use super::VERSION;
use crate::load::Loader;
use crate::load::catalog::AssetKind;
use crate::load::save::real_path;
use crate::scene::{Attachment, LightOptions, ModelSpec, Named, Scene, SceneObject, UniformValue};

/// The text of a scene file, to be saved in `folder`, that shows at time 0 what `scene` shows at `time`.
pub(crate) fn write(scene: &Scene, time: f64, folder: &Path) -> String {
    let mut file = Writer { text: String::new(), folder };
    let default = Scene::default();
    file.key("version", VERSION);
    file.reference("shader", AssetKind::Shader, &scene.shader);
    file.vector("background", &scene.background);
    if let Some(skybox) = &scene.skybox {
        let images: Vec<String> =
            skybox.images.iter().map(|image| file.name_or_path(AssetKind::Texture, image)).collect();
        file.key("skybox", format_args!("[{}]", images.join(", ")));
    }
    file.vector("ambient", &scene.ambient);
    file.choice("specular", scene.specular);
    file.key("markers", scene.markers);
    if scene.pixel_ratio != default.pixel_ratio {
        file.number("pixel_ratio", scene.pixel_ratio);
    }
    if scene.polygon_mode != default.polygon_mode {
        file.choice("polygon_mode", scene.polygon_mode);
    }
    if scene.terms != default.terms {
        file.header("[terms]");
        file.key("ambient", scene.terms.ambient);
        file.key("diffuse", scene.terms.diffuse);
        file.key("specular", scene.terms.specular);
    }
    if scene.inspection != default.inspection {
        let inspection = &scene.inspection;
        file.header("[inspect]");
        inspection.compare.iter().for_each(|shader| file.reference("compare", AssetKind::Shader, shader));
        file.number("divider", inspection.divider);
        file.key("difference", inspection.difference);
        file.key("wireframe", inspection.wireframe);
        file.key("normals", inspection.normals);
    }

    let camera = &scene.camera;
    file.header("[camera]");
    file.vector("position", &camera.position);
    file.vector("target", &camera.target);
    file.vector("up", &camera.up);
    file.number("fovy", camera.fovy);
    camera.ortho_height.iter().for_each(|&height| file.number("ortho_height", height));
    file.number("near", camera.near);
    file.number("far", camera.far);

    scene.objects.iter().for_each(|object| file.object(object, time));
    file.lights(scene, time);

    if !scene.uniforms.is_empty() {
        file.header("[uniforms]");
    }
    for (name, value) in &scene.uniforms {
        match value {
            UniformValue::Numbers(numbers) => file.numbers(&quoted(name), numbers),
            UniformValue::Integers(integers) => file.key(&quoted(name), format_args!("{integers:?}")),
            UniformValue::Image(texture) => file.reference(&quoted(name), AssetKind::Texture, &texture.name),
        }
    }
    if !scene.binds.is_empty() {
        file.header("[bind]");
    }
    scene.binds.iter().for_each(|(name, source)| file.key(&quoted(name), quoted(source)));
    file.text
}

struct Writer<'a> {
    text: String,
    folder: &'a Path,
}

impl Writer<'_> {
    fn header(&mut self, header: &str) {
        let _ = writeln!(self.text, "\n{header}");
    }

    fn key(&mut self, key: &str, value: impl Display) {
        let _ = writeln!(self.text, "{key} = {value}");
    }

    /// `Debug` gives the shortest digits that read back as the same `f32`.
    fn number(&mut self, key: &str, number: f32) {
        self.key(key, format_args!("{number:?}"));
    }

    fn numbers(&mut self, key: &str, numbers: &[f32]) {
        self.key(key, format_args!("{numbers:?}"));
    }

    fn vector(&mut self, key: &str, vector: &Vec3) {
        self.numbers(key, vector.as_slice());
    }

    fn choice(&mut self, key: &str, value: impl Named) {
        self.key(key, quoted(value.name()));
    }

    fn reference(&mut self, key: &str, kind: AssetKind, text: &str) {
        self.key(key, self.name_or_path(kind, text));
    }

    /// A built-in name in quotes, or a path in quotes that has been made relative to the scene file's folder.
    fn name_or_path(&self, kind: AssetKind, text: &str) -> String {
        let loader = Loader::default();
        if loader.is_name(kind, text) {
            return quoted(text);
        }
        let paths =
            if kind == AssetKind::Shader { crate::load::ShaderFiles::paths(text) } else { vec![text] };
        let paths =
            paths.iter().map(|path| relative(Path::new(path), self.folder).to_string_lossy().into_owned());
        let path = paths.collect::<Vec<_>>().join(",").replace(std::path::MAIN_SEPARATOR, "/");
        quoted(&if loader.is_name(kind, &path) { format!("./{path}") } else { path })
    }

    fn object(&mut self, object: &SceneObject, time: f64) {
        let ModelSpec { name, normalize, anchor, normals, subdivisions } = &object.mesh.spec;
        self.header("[[object]]");
        self.reference("model", AssetKind::Model, name);
        self.key("normalize", normalize);
        self.choice("anchor", *anchor);
        self.choice("normals", *normals);
        subdivisions.iter().for_each(|subdivisions| self.key("subdivisions", subdivisions));
        self.vector("scale", &object.scale);
        self.vector("rotate", &object.angles(time));
        self.vector("translate", &object.translate);
        self.vector("spin", &object.spin);
        let mut material = object.material.clone();
        for (key, color) in
            [("ka", material.ka), ("kd", material.kd), ("ks", material.ks), ("ke", material.ke)]
        {
            color.iter().for_each(|color| self.vector(&format!("material.{key}"), color));
        }
        for (key, number) in
            [("ns", material.ns), ("opacity", material.opacity), ("bump_scale", material.bump_scale)]
        {
            number.iter().for_each(|&number| self.number(&format!("material.{key}"), number));
        }
        material.back_faces.iter().for_each(|&choice| self.choice("material.back_faces", choice));
        for (key, map) in material.maps_mut() {
            map.iter().for_each(|texture| {
                self.reference(&format!("material.{key}"), AssetKind::Texture, &texture.name)
            });
        }
    }

    fn lights(&mut self, scene: &Scene, time: f64) {
        let rotated =
            |vector: &Vec3, options: &LightOptions| (options.orbit_rotation(time) * vector.push(0.0)).xyz();
        for light in &scene.directional_lights {
            self.header("[[directional_light]]");
            self.vector("direction", &rotated(&light.direction, &light.options));
            self.vector("radiance", &light.radiance);
            self.light_options(&light.options);
        }
        for light in &scene.point_lights {
            self.header("[[point_light]]");
            self.vector("position", &rotated(&light.position, &light.options));
            self.vector("intensity", &light.intensity);
            self.light_options(&light.options);
        }
        for light in &scene.spot_lights {
            self.header("[[spot_light]]");
            self.vector("position", &rotated(&light.position, &light.options));
            self.vector("direction", &rotated(&light.direction, &light.options));
            self.vector("intensity", &light.intensity);
            self.number("cutoff_start", light.cutoff_start);
            self.number("total_width", light.total_width);
            self.light_options(&light.options);
        }
    }

    /// Writes the options that differ from their defaults.
    fn light_options(&mut self, options: &LightOptions) {
        let default = LightOptions::default();
        for (key, flag, default) in
            [("enabled", options.enabled, default.enabled), ("shadows", options.shadows, default.shadows)]
        {
            if flag != default {
                self.key(key, flag);
            }
        }
        match options.attach {
            Attachment::World => {}
            Attachment::Camera => self.key("attach", quoted("camera")),
            Attachment::Object(index) => self.key("attach", index + 1),
        }
        let vectors = [
            ("orbit", options.orbit, default.orbit),
            ("ambient", options.ambient, default.ambient),
            ("attenuation", options.attenuation, default.attenuation),
        ];
        vectors
            .iter()
            .filter(|(_, vector, default)| vector != default)
            .for_each(|(key, vector, _)| self.vector(key, vector));
        options.specular.iter().for_each(|color| self.vector("specular", color));
        options.exponent.iter().for_each(|&exponent| self.number("exponent", exponent));
    }
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// `path` relative to `folder`, or its absolute path if they have only the root in common.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    // The last component is not resolved: it may be a shader's stem, or an intentional symbolic link.
    let path = real_path(path.parent().unwrap_or(path)).join(path.file_name().unwrap_or_default());
    let folder = real_path(folder);
    match path.components().zip(folder.components()).take_while(|(a, b)| a == b).count() {
        0 | 1 => path,
        shared => folder
            .components()
            .skip(shared)
            .map(|_| Component::ParentDir)
            .chain(path.components().skip(shared))
            .collect(),
    }
}
