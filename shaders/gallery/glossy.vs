#version 330 core
// A blurred mirror: the environment, filtered beforehand with the cos^Ns lobe.

#include "surface_vertex.glsl"
