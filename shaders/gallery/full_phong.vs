#version 330 core
// The full model, with up to 16 lights, summed at each fragment.

#include "surface_vertex.glsl"
