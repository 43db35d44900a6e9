// WebGL 1, with vec4 everywhere and the material already multiplied by the light.
attribute vec4 vNormal;
attribute vec4 vPosition;
uniform mat4 projectionMatrix, modelViewMatrix;
uniform mat4 normalMat;
varying vec4 eyePoint;
varying vec3 eyeNormal;

void main() {
    eyePoint = modelViewMatrix * vPosition;
    eyeNormal = normalize((normalMat * vNormal).xyz);
    gl_Position = projectionMatrix * eyePoint;
}
