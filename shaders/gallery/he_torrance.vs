#version 330 core
// Light as a wave on a rough surface: from a mirror to a haze as the bumps outgrow the wavelength.

#include "surface_vertex.glsl"
