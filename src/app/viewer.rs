//! What the window shows: a scene and its shader, kept up to date with their files.

use std::path::PathBuf;

use super::clock::Clock;
use super::messages::{Messages, Topic};
use super::shader_slot::ShaderSlot;
use crate::error::Result;
use crate::gl::Gl;
use crate::load::catalog::Kind;
use crate::load::{Loader, SceneRequest, Watch};
use crate::render::ShaderLib;
use crate::scene::{ModelSpec, Scene, UniformValue};
use crate::terminal;

pub(crate) struct Viewer {
    pub(super) gl: Gl,
    /// The one copy of the state. Files, flags and keys all change this.
    pub(super) scene: Scene,
    /// The scene as its files and flags gave it.
    pub(super) loaded: Scene,
    /// `None` for a scene that a program made.
    request: Option<SceneRequest>,
    /// The files of the scene, its models and their textures.
    watch: Watch,
    /// Whether the scene file says more than is shown, because something that it names is broken.
    is_behind_scene_file: bool,
    pub(super) shader: ShaderSlot,
    pub(super) clock: Clock,
    pub(super) messages: Messages,
}

impl Viewer {
    /// A viewer of `scene`, which `loader` made from `request`. It has no shader until it is started.
    pub fn new(gl: &Gl, scene: Scene, request: Option<SceneRequest>, loader: Loader) -> Self {
        let mut messages = Messages::default();
        messages.post(Topic::Scene, loader.warnings, Ok(()));
        let (shader, clock) = (ShaderSlot::default(), Clock::starting_at(0.0));
        Self {
            gl: gl.clone(),
            loaded: scene.clone(),
            scene,
            request,
            watch: loader.watch,
            is_behind_scene_file: false,
            shader,
            clock,
            messages,
        }
    }

    /// Loads the first shader. There is no good one to fall back on yet, so an error is final.
    pub fn start(mut self) -> Result<Self> {
        let (warnings, outcome) = self.shader.load(&self.gl, &self.scene.shader, &self.scene);
        self.messages.post(Topic::Shader, warnings, Ok(()));
        outcome?;
        self.scene.objects.iter().take(1).for_each(|object| object.mesh.show_info());
        Ok(self)
    }

    pub fn shaders(&self) -> Option<&ShaderLib> {
        self.shader.shaders.as_ref()
    }

    /// Whether the picture changes by itself.
    pub(super) fn is_moving(&self) -> bool {
        let reads_time = self.shaders().is_some_and(|shaders| shaders.surface().reads(&["time"]));
        !self.clock.is_paused()
            && (reads_time || self.scene.objects.iter().any(|object| object.spin != glm::Vec3::zeros()))
    }

    pub(super) fn model_name(&self) -> &str {
        self.scene.objects.first().map_or("", |object| &object.mesh.spec.name)
    }

    pub(super) fn set_shader(&mut self, name: &str) {
        name.clone_into(&mut self.scene.shader);
        self.reload_shader();
    }

    fn reload_shader(&mut self) -> bool {
        let (warnings, outcome) = self.shader.load(&self.gl, &self.scene.shader, &self.scene);
        self.messages.post(Topic::Shader, warnings, outcome).is_some()
    }

    /// Gives an object another mesh. If that cannot be loaded, it keeps the one it has.
    pub(super) fn set_mesh(&mut self, object: usize, spec: &ModelSpec) {
        if let Some(mesh) = self.load(|loader| loader.mesh(spec)) {
            mesh.show_info();
            self.scene.objects[object].mesh = mesh;
        }
    }

    pub(super) fn next_shader(&mut self, backward: bool) {
        self.set_shader(&next(Kind::Shader, &self.loaded.shader, &self.scene.shader, backward));
    }

    pub(super) fn next_model(&mut self, backward: bool) {
        let Some(first) = self.loaded.objects.first().map(|object| object.mesh.spec.clone()) else { return };
        let name = next(Kind::Model, &first.name, self.model_name(), backward);
        // Another model has to be normalised to be in view.
        let spec = if name == first.name {
            first
        } else {
            ModelSpec { name, normalize: true, subdivisions: None, ..first }
        };
        self.set_mesh(0, &spec);
    }

    /// Goes back to the scene as it was loaded.
    pub(super) fn reset(&mut self) {
        self.scene = self.loaded.clone();
        self.reload_shader();
    }

    /// Runs a load, watches the files that it reads, and reports what it has to say.
    fn load<T>(&mut self, load: impl FnOnce(&mut Loader) -> Result<T>) -> Option<T> {
        let mut loader = Loader::default();
        let outcome = load(&mut loader);
        self.watch.merge(loader.watch);
        self.messages.post(Topic::Scene, loader.warnings, outcome)
    }

    /// Loads whatever has been saved. Returns whether anything had.
    pub(super) fn reload_changed(&mut self) -> bool {
        let (scene_files, shader_files) = (self.watch.poll(), self.shader.watch.poll());
        let report = |files: &[PathBuf], succeeded: bool, what: &str| match succeeded {
            true => terminal::say(format_args!("reloaded {}", files[0].display())),
            false => terminal::say(format_args!("keeping the last good {what}")),
        };
        if !scene_files.is_empty() {
            let scene_file = self.request.as_ref().map(|request| request.scene_file(&mut Loader::default()));
            let is_scene_file = scene_file.is_some_and(|file| {
                file.is_err() || file.is_ok_and(|file| scene_files.iter().any(|path| path == file.path()))
            });
            let succeeded = if is_scene_file || self.is_behind_scene_file {
                self.reload_scene()
            } else {
                self.reload_assets()
            };
            report(&scene_files, succeeded, "scene");
        }
        if !shader_files.is_empty() {
            report(&shader_files, self.reload_shader(), "shader");
        }
        !(scene_files.is_empty() && shader_files.is_empty())
    }

    fn reload_scene(&mut self) -> bool {
        let Some(request) = self.request.clone() else { return false };
        let fresh = self.load(|loader| request.load(loader));
        self.is_behind_scene_file = fresh.is_none();
        let Some(fresh) = fresh else { return false };
        let mut scene = fresh.clone();
        // Where the file has not changed them, the view and the shader stay the user's.
        if fresh.camera == self.loaded.camera {
            scene.camera = self.scene.camera;
        }
        if fresh.shader == self.loaded.shader {
            scene.shader.clone_from(&self.scene.shader);
        }
        (self.scene, self.loaded) = (scene, fresh);
        self.reload_shader();
        true
    }

    /// Reads the models and images again, and leaves the rest as the user has it.
    fn reload_assets(&mut self) -> bool {
        let mut scenes = [self.scene.clone(), self.loaded.clone()];
        let refresh = |loader: &mut Loader| {
            for scene in &mut scenes {
                for object in &mut scene.objects {
                    object.mesh = loader.mesh(&object.mesh.spec)?;
                }
                for value in scene.uniforms.values_mut() {
                    if let UniformValue::Image { name, .. } = value {
                        *value = loader.image_value(name)?;
                    }
                }
            }
            Ok(())
        };
        self.load(refresh).map(|()| [self.scene, self.loaded] = scenes).is_some()
    }
}

/// The name after `current`, among the built-in ones and the user's `own`.
fn next(kind: Kind, own: &str, current: &str, backward: bool) -> String {
    let mut names = Loader::default().names(kind);
    if !names.iter().any(|name| name == own) {
        names.insert(0, own.to_owned());
    }
    if backward {
        names.reverse();
    }
    let after = names.iter().position(|name| name == current).map_or(0, |at| at + 1);
    names.swap_remove(after % names.len())
}
