#version 300 es
precision highp float;
precision lowp sampler2D;
#define GLEAM(n, h) \
    pow(max(dot(n, h), 0.0), shininess)
uniform vec3 lightPos, viewPos, lightColor, objectColor, ambientColor, specularColor;
uniform float shininess;
in vec3 point, facing;
out lowp vec4 result;

void main() {
    vec3 n = normalize(facing), l = normalize(lightPos - point), h = normalize(l + normalize(viewPos - point));
    vec3 lit = step(0.0, dot(n, l)) * (objectColor * dot(n, l) + specularColor * GLEAM(n, h));
    result = vec4(ambientColor + lit * lightColor / dot(lightPos - point, lightPos - point), 1.0);
}
