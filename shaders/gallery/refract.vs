#version 330 core
// Glass: the line of sight bends by Snell's law, and part of it is mirrored.

#include "surface_vertex.glsl"
