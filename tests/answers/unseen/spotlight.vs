#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, modelViewMatrix, normalMatrix;
out vec3 ecPos, ecNormal;
void main() {
  ecPos = (modelViewMatrix * vec4(Position, 1.0)).xyz;
  ecNormal = (normalMatrix * vec4(Normal, 0.0)).xyz;
  gl_Position = MVP * vec4(Position, 1.0);
}
