#version 330 core
// A texture holds the normal, in tangent space, so a coarse mesh is lit as a fine one.

#include "surface_vertex.glsl"
