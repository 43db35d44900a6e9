//! [`Gl`]: a context, and the meshes and textures that have been uploaded to it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::{self, Rc};
use std::sync::{Arc, Weak};

use glow::HasContext;

use super::buffers::{Buffer, MeshBuffers, VertexArray};
use super::context::Context;
use super::cube_texture::CubeTextures;
use super::software::CpuCulling;
use super::texture::Texture;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::scene::{ImageTexture, Skybox, TriangleMesh};

/// The GPU's copies of shared data. A copy lives until the original is dropped.
pub(super) struct Uploads<T, Copy>(RefCell<HashMap<*const T, Uploaded<T, Copy>>>);

type Uploaded<T, Copy> = (Weak<T>, Rc<Copy>);

impl<T, Copy> Uploads<T, Copy> {
    fn new() -> Self {
        Self(RefCell::default())
    }

    pub fn get_or(&self, original: &Arc<T>, upload: impl FnOnce() -> Copy) -> Rc<Copy> {
        // The weak pointer also prevents the address, which is the key, from being reused.
        let mut copies = self.0.borrow_mut();
        copies
            .entry(Arc::as_ptr(original))
            .or_insert_with(|| (Arc::downgrade(original), Rc::new(upload())))
            .1
            .clone()
    }

    fn sweep(&self) {
        self.0.borrow_mut().retain(|_, (original, _)| original.strong_count() > 0);
    }
}

pub(super) struct Shared {
    pub context: Rc<Context>,
    pub vertex_array: VertexArray,
    pub meshes: Uploads<TriangleMesh, MeshBuffers>,
    pub culling: Uploads<TriangleMesh, CpuCulling>,
    pub textures: Uploads<ImageTexture, Texture>,
    pub environments: Uploads<Skybox, CubeTextures>,
    /// The one-texel textures, keyed by the bits of their colours.
    pub solids: RefCell<HashMap<(u32, [u32; 3]), Texture>>,
}

thread_local! {
    static CONTEXTS: RefCell<Vec<rc::Weak<Shared>>> = const { RefCell::new(Vec::new()) };
}

/// A handle to an OpenGL 3.3 core context. Clones share it.
#[derive(Clone)]
pub struct Gl(pub(super) Rc<Shared>);

impl Gl {
    /// The newest context that this thread still has.
    pub(super) fn newest() -> Option<Self> {
        CONTEXTS.with_borrow(|contexts| contexts.iter().rev().find_map(rc::Weak::upgrade)).map(Self)
    }

    pub(super) fn new(context: Context) -> Self {
        let context = Rc::new(context);
        let shared = Rc::new(Shared {
            vertex_array: VertexArray::new(&context),
            meshes: Uploads::new(),
            culling: Uploads::new(),
            textures: Uploads::new(),
            environments: Uploads::new(),
            solids: RefCell::default(),
            context,
        });
        CONTEXTS.with_borrow_mut(|contexts| contexts.push(Rc::downgrade(&shared)));
        Self(shared)
    }

    /// The raw OpenGL functions, for calls that the framework does not wrap.
    pub fn raw(&self) -> &glow::Context {
        &self.0.context
    }

    pub(crate) fn shared_raw(&self) -> Arc<glow::Context> {
        self.0.context.functions.clone()
    }

    /// Frees the GPU's copies of meshes and textures that are no longer in use.
    pub(crate) fn free_unused(&self) {
        self.0.meshes.sweep();
        self.0.culling.sweep();
        self.0.textures.sweep();
        self.0.environments.sweep();
        // Dragging a colour slider creates a new one-texel texture in every frame.
        if self.0.solids.borrow().len() > 256 {
            self.0.solids.take();
        }
    }

    /// On a software driver, returns an index buffer of the `triangles` that face `eye`, and their count.
    pub(super) fn front_faces(
        &self,
        mesh: &Arc<TriangleMesh>,
        triangles: &Range<usize>,
        eye: &glm::Vec4,
    ) -> Option<(Rc<Buffer>, usize)> {
        let context = &self.0.context;
        if !CpuCulling::is_worthwhile(context, mesh) {
            return None;
        }
        self.0.culling.get_or(mesh, || CpuCulling::start(context, mesh)).front_faces(
            self.raw(),
            triangles,
            eye,
        )
    }

    /// `glGetString`
    #[cfg(feature = "cli")]
    pub(crate) fn string(&self, name: u32) -> String {
        // SAFETY: see the module.
        unsafe { self.raw().get_parameter_string(name) }
    }

    /// `glGetIntegerv`, for one of the driver's limits or bindings.
    pub(crate) fn limit(&self, name: u32) -> u32 {
        // SAFETY: see the module. Each limit is one integer.
        unsafe { self.raw().get_parameter_i32(name).max(0) as u32 }
    }

    /// `glGetError`
    pub(crate) fn take_error(&self) -> Option<u32> {
        // SAFETY: see the module.
        Some(unsafe { self.raw().get_error() }).filter(|&code| code != glow::NO_ERROR)
    }

    /// Returns an error if any OpenGL call has failed since the last check.
    pub fn check_errors(&self) -> Result<()> {
        // A driver may have several errors queued, and a lost context reports errors for ever.
        let Some(code) = std::iter::from_fn(|| self.take_error()).take(16).reduce(|first, _| first) else {
            return Ok(());
        };
        let (name, help) = match code {
            glow::OUT_OF_MEMORY => {
                ("GL_OUT_OF_MEMORY", "try a smaller --size, model or texture, or --msaa 0")
            }
            glow::INVALID_ENUM => ("GL_INVALID_ENUM", "a call was given a constant that it does not accept"),
            glow::INVALID_VALUE => {
                ("GL_INVALID_VALUE", "a size or index is out of this driver's range; see `shadelab doctor`")
            }
            glow::INVALID_OPERATION => {
                ("GL_INVALID_OPERATION", "a call is not allowed with the current program or state")
            }
            _ => ("an error", "run `shadelab doctor` to test the driver"),
        };
        let error = Diagnostic::error(format!("OpenGL reported {name} ({code:#06x})")).help(help);
        // Only these two errors can be caused by a shader's declarations.
        Err(if matches!(code, glow::INVALID_OPERATION | glow::INVALID_VALUE) {
            error.into()
        } else {
            Error::machine_fault(error)
        })
    }
}
