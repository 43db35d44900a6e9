#ifdef GL_ES
precision mediump float;
#endif
uniform vec4 lightPosition;
uniform vec4 ambientProduct, diffuseProduct, specularProduct;
uniform float shininess;
varying vec4 eyePoint;
varying vec3 eyeNormal;

void main() {
    vec3 ray = (lightPosition - eyePoint).xyz;
    vec3 n = normalize(eyeNormal), l = normalize(ray), h = normalize(l - normalize(eyePoint.xyz));
    vec4 lit = dot(n, l) > 0.0 ? diffuseProduct * dot(n, l) + specularProduct * pow(max(dot(n, h), 0.0), shininess) : vec4(0.0);
    gl_FragColor = ambientProduct + lit / dot(ray, ray);
}
