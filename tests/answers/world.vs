#version 330 core
// An answer in another style than the solutions': world space, and names of its own.
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix, normalMatrix;
out vec3 where, outward;
//outs

void main() {
    gl_Position = MVP * vec4(Position, 1.0);
    where = vec3(worldMatrix * vec4(Position, 1.0));
    outward = vec3(normalMatrix * vec4(Normal, 0.0));
    //vertex
}
