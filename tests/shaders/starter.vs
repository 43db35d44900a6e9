/* A comment before the version, and names of the student's own for the attributes. */
#version 330 core
layout (location = 0) in vec3 where;
layout (location = 1) in vec3 outward;
uniform mat4 MVP, modelMatrix, normalMatrix;
out vec3 point, facing;

void main() {
    point = (modelMatrix * vec4(where, 1.0f)).xyz;
    facing = normalize((normalMatrix * vec4(outward, 0.0f)).xyz);
    gl_Position = MVP * vec4(where, 1.0f);
}
