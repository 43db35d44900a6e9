#version 300 es
// World space, although it has `view`. The locations contradict the names, and the names win.
layout (location = 1) in vec3 aPos;
layout (location = 0) in vec3 aNormal;
uniform mat4 model, view, projection;
uniform mat3 normalMatrix;
out vec3 point, facing;

void main() {
    point = vec3(model * vec4(aPos, 1.0));
    facing = normalize(normalMatrix * aNormal);
    gl_Position = projection * view * vec4(point, 1.0);
}
