//! A headless context, for rendering without a visible window.

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::{Window, WindowId};

use super::{Gl, GlWindow, no_opengl, with_event_loop};
use crate::error::{ErrorKind, Result};

impl Gl {
    /// A context for drawing into a [`Framebuffer`](super::Framebuffer), or the one that this
    /// thread already has.
    ///
    /// On Linux it needs no display. Elsewhere it uses a hidden window, and must be called on the main
    /// thread.
    pub fn headless() -> Result<Self> {
        if let Some(gl) = Self::newest() {
            return Ok(gl);
        }
        #[cfg(all(unix, not(target_vendor = "apple")))]
        return on_egl_device().or_else(|error| behind_hidden_window().map_err(|_| error));
        #[cfg(not(all(unix, not(target_vendor = "apple"))))]
        behind_hidden_window()
    }
}

fn behind_hidden_window() -> Result<Gl> {
    let as_no_opengl = |error: crate::error::Error| match error.kind() {
        ErrorKind::NoDisplay => no_opengl("no window can be made to hold a context"),
        _ => error,
    };
    let mut opener = HiddenWindow(None);
    with_event_loop(|events| events.run_app_on_demand(&mut opener).map_err(no_opengl))
        .map_err(as_no_opengl)?;
    Ok(opener.0.unwrap_or_else(|| Err(no_opengl("no window was made")))?.gl.clone())
}

/// winit wants a window to be made while its event loop runs, so the loop runs for just that long.
struct HiddenWindow(Option<Result<GlWindow>>);

impl ApplicationHandler for HiddenWindow {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0.get_or_insert_with(|| {
            GlWindow::new(events, Window::default_attributes().with_visible(false), 0)
        });
        events.exit();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
}

/// Tries each GPU that EGL knows of. Mesa's software renderer is one of them.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn on_egl_device() -> Result<Gl> {
    use glutin::api::egl::device::Device;
    use glutin::api::egl::display::Display;
    use glutin::config::{Api, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
    use glutin::context::NotCurrentContext;
    use glutin::prelude::{GlDisplay, NotCurrentGlContext, PossiblyCurrentGlContext};

    use super::context::{Context, Owner};

    struct Surfaceless(glutin::api::egl::context::PossiblyCurrentContext);

    impl Owner for Surfaceless {
        fn make_current(&self) -> glutin::error::Result<()> {
            self.0.make_current_surfaceless()
        }

        fn release(&self) {
            let _ = self.0.make_not_current_in_place();
        }
    }

    let open = |device: Device| {
        // SAFETY: no native display is given, so there is none to outlive.
        let display = unsafe { Display::with_device(&device, None) }.map_err(no_opengl)?;
        // The default template asks for window surfaces, of which a device has none.
        let template = ConfigTemplateBuilder::new()
            .with_api(Api::OPENGL)
            .with_surface_type(ConfigSurfaceTypes::empty())
            .build();
        // SAFETY: the template names no window.
        let config = unsafe { display.find_configs(template) }.map_err(no_opengl)?.next();
        let config = Config::Egl(
            config.ok_or_else(|| no_opengl("the driver has no configuration for desktop OpenGL"))?,
        );
        let NotCurrentContext::Egl(context) = super::context::create(&config, None)? else {
            return Err(no_opengl("the driver did not make an EGL context"));
        };
        let owner = std::rc::Rc::new(Surfaceless(context.treat_as_possibly_current()));
        Context::new(glutin::display::Display::Egl(display), owner).map(Gl::new)
    };
    let mut result = Err(no_opengl("EGL finds no driver"));
    let devices =
        Device::query_devices().map_err(|error| no_opengl(format!("EGL finds no driver ({error})")))?;
    // Mesa does not apply `LIBGL_ALWAYS_SOFTWARE` to a GPU that is chosen as a device, and may crash on it.
    let wants_software = std::env::var("LIBGL_ALWAYS_SOFTWARE")
        .is_ok_and(|value| matches!(&*value.to_lowercase(), "1" | "true" | "t" | "yes" | "y"));
    let mut devices = Vec::from_iter(devices);
    devices.sort_by_key(|device| wants_software && !device.extensions().contains("EGL_MESA_device_software"));
    for device in devices {
        result = result.or_else(|_| open(device));
    }
    result
}
