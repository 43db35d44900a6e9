#version 330 core
in vec3 where, outward;
out vec4 result;
//lighting

void main() {
    result = vec4(lighting(where, outward), 1.0);
}
