#version 100
precision highp float;
uniform float Ka, Kd, Ks, shininessVal;
uniform vec3 ambientColor, u_Color, specularColor, u_LightColor, u_LightPosition;
varying vec3 point, smooth;

float inverse(float x) { return 1.0 / x; }

void main() {
    vec3 n = normalize(smooth), l = normalize(u_LightPosition - point);
    float facing = max(dot(n, l), 0.0);
    float gleam = facing > 0.0 ? pow(max(dot(n, normalize(l - normalize(point))), 0.0), shininessVal) : 0.0;
    vec3 arriving = u_LightColor * inverse(pow(distance(u_LightPosition, point), 2.0));
    gl_FragData[0] = vec4(Ka * ambientColor + arriving * (Kd * u_Color * facing + Ks * specularColor * gleam), 1.0);
}
