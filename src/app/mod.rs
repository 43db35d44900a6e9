//! The window: the main loop, the keys, the mouse, and reloading files as they are saved.

mod clock;
mod keys;
mod main_loop;
mod messages;
mod mouse;
mod shader_slot;
mod viewer;
mod window;

use std::rc::Rc;

pub(crate) use self::keys::help as key_help;
use self::shader_slot::OwnProgram;
pub(crate) use self::viewer::Viewer;
use crate::error::Result;
use crate::gl::Gl;
use crate::load::Loader;
use crate::scene::{Frame, Scene};
use crate::shaderprog::SceneShader;

/// Opens the window on `scene`, drawn with a typed program of your own, and returns when it closes.
///
/// `load_shader` is called once the context is there, and again each time that one of the
/// program's files is saved. The keys and the mouse work as in the demo. Call this on the main
/// thread, and only once.
pub fn main_loop<S: SceneShader + 'static>(
    mut scene: Scene,
    load_shader: impl Fn(&Gl) -> Result<S> + 'static,
) -> Result<()> {
    let own: OwnProgram = Rc::new(move |gl| Ok(Box::new(load_shader(gl)?)));
    scene.shader = shader_slot::OWN_PROGRAM.to_owned();
    run(Frame::new(600, 600), 4, |gl| {
        let mut viewer = Viewer::new(gl, scene, None, Loader::default());
        viewer.shader.own = Some(own);
        viewer.start()
    })
}

/// Opens a window with room for `frame`, and runs the viewer that `start` makes in it.
pub(crate) fn run(frame: Frame, msaa: u32, start: impl FnOnce(&Gl) -> Result<Viewer>) -> Result<()> {
    main_loop::run(|event_loop| window::AppWindow::open(event_loop, frame, msaa, start))
}

pub(crate) fn run_homework(_: Option<&'static crate::homework::Exercise>, _: Scene) -> Result<()> {
    crate::gl::event_loop().map(drop)
}
