// As under three.js: the attributes and matrices are used without being declared.
varying vec3 seen, facing, tint;

void main() {
    seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
    facing = normalize(normalMatrix * normal);
    tint = color;
    gl_Position = projectionMatrix * vec4(seen, 1.0);
}
