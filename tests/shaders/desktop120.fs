#version 120
uniform vec3 light_position, light_color, ambient_color, specular_color;
uniform int shininess;
uniform sampler2D mapKd;
varying vec3 facing;

void main() {
    vec3 point = gl_TexCoord[0].xyz, ray = light_position - point, n = normalize(facing), l = normalize(ray);
    float gleam = dot(n, l) > 0.0 ? pow(max(dot(n, normalize(l - normalize(point))), 0.0), float(shininess)) : 0.0;
    vec3 kd = gl_Color.rgb * texture2D(mapKd, vec2(0.5)).rgb;
    gl_FragColor = vec4(ambient_color + light_color * (kd * max(dot(n, l), 0.0) + specular_color * gleam) / dot(ray, ray), 1.0);
}
