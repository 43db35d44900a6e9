//! A shader that is loaded again whenever it is saved.

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::gl::Gl;
use crate::load::{Loader, Watch};
use crate::render::ShaderLib;
use crate::scene::Scene;
use crate::shaderprog::SceneShader;

/// Loads the typed program of a student's own `main`.
pub(super) type OwnProgram = Rc<dyn Fn(&Gl) -> Result<Box<dyn SceneShader>>>;

/// The shader name that stands for that program.
pub(super) const OWN_PROGRAM: &str = "your program";

#[derive(Default)]
pub(super) struct ShaderSlot {
    /// The last program that was good.
    pub shaders: Option<ShaderLib>,
    pub own: Option<OwnProgram>,
    /// The files of the last attempt, good or not.
    pub watch: Watch,
}

impl ShaderSlot {
    /// Loads `name`, and returns its warnings. If it fails, the program that was here stays.
    pub fn load(&mut self, gl: &Gl, name: &str, scene: &Scene) -> (Vec<Diagnostic>, Result<()>) {
        let mut loader = Loader::default();
        let loaded = match self.own.as_ref().filter(|_| name == OWN_PROGRAM) {
            Some(own) => {
                // A failed load cannot say which files it read, so those of the last one stay watched.
                loader.watch = self.watch.clone();
                own(gl).and_then(|surface| {
                    loader.watch.merge(surface.base().watch.clone());
                    ShaderLib::around(gl, surface, &mut loader)?.reviewed(scene, &mut loader)
                })
            }
            None => ShaderLib::load(gl, name, scene, &mut loader),
        };
        self.watch = loader.watch;
        (loader.warnings, loaded.map(|shaders| self.shaders = Some(shaders)))
    }
}
