uniform vec3 uLightPosView, uAmbient, uSpecCol, lightColor, Ka;
uniform float shininess;
varying vec3 seen, facing, tint;

void main() {
    vec3 normal = normalize(facing), ray = uLightPosView - seen;
    float lambert = dot(normal, normalize(ray));
    vec3 color = Ka * uAmbient;
    if (lambert > 0.0) {
        float gleam = pow(max(0.0, dot(normal, normalize(normalize(ray) - normalize(seen)))), shininess);
        color += lightColor * (tint * lambert + uSpecCol * gleam) / dot(ray, ray);
    }
    gl_FragColor = vec4(color, 1.0);
}
