// Three flat tones in place of a smooth falloff.

#pragma shadelab param brightEdge 0 1
#pragma shadelab param darkEdge 0 1
uniform float brightEdge = 0.95;  // the N·L above which the tone is full
uniform float darkEdge = 0.5;     // the N·L below which it is darkest

float ToonTone(float NdotL)
{
    return NdotL > brightEdge ? 1.0 : NdotL > darkEdge ? 0.6 : 0.2;
}
