#version 330 core
// Three flat bands of Kd, by N·L under the strongest light.

#include "surface_vertex.glsl"
