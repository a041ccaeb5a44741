import { BackSide, DoubleSide, GLSL3, LineBasicMaterial, RawShaderMaterial, type Side } from 'three';
import { RAMP } from '../../report/colours.js';

/** A corner's `share` is its place on the colour scale, from 0 to 1. This one stands for a value that is not finite. */
export const NO_VALUE = 1e20;
export const FARTHEST_SHARE = 1e4;

const VERTEX = `
uniform mat4 projectionMatrix, modelViewMatrix;
in vec3 position;
in float share;
in vec4 edges;
centroid out float inside;
out float level;
out vec3 nearEdges;
#ifdef LIT
in vec4 facing;
centroid out vec3 normal;
#endif
void main() {
  inside = level = share;
  nearEdges = edges.xyz;
#ifdef LIT
  normal = mat3(modelViewMatrix) * facing.xyz;
#endif
  gl_Position = projectionMatrix * (modelViewMatrix * vec4(position, 1.0));
}`;

// Colours are sampled at the centroid: a pixel's centre can lie far outside a thin cell, where its value means nothing.
const FRAGMENT = `
precision highp float;
uniform float meshLines, contourLines, pixelRatio;
uniform vec3 contours;
centroid in float inside;
in float level;
in vec3 nearEdges;
#ifdef LIT
centroid in vec3 normal;
#endif
out vec4 result;

const vec3 RAMP[] = vec3[](${RAMP.map((colour) => `vec3(${colour}) / 255.0`)});
const vec3 DARK = vec3(0.06, 0.09, 0.15);

// Of a pixel, by a line whose width and distance from it are in pixels.
float cover(float away, float width) {
  return clamp(0.5 * width + 0.5 - away, 0.0, min(width, 1.0));
}

void main() {
  float place = clamp(inside, 0.0, 1.0) * ${RAMP.length - 1}.0;
  int stop = min(int(place), ${RAMP.length - 2});
  vec3 colour = inside > ${2 * FARTHEST_SHARE}.0 ? vec3(0.6) : mix(RAMP[stop], RAMP[stop + 1], place - float(stop));

  // Lines fade as they crowd, so that a fine mesh or a shock darkens its colours but does not hide them.
  vec3 acrossX = dFdx(nearEdges), acrossY = dFdy(nearEdges);
  vec3 heights = inversesqrt(acrossX * acrossX + acrossY * acrossY + 1e-18);
  vec3 away = abs(nearEdges) * heights;
  float room = smoothstep(1.0, 14.0, min(heights.x, min(heights.y, heights.z)) / pixelRatio);
  float onEdge = cover(min(away.x, min(away.y, away.z)), 0.45 + 0.4 * pixelRatio);
  vec3 ink = place < 1.0 ? mix(DARK, vec3(0.65, 0.75, 0.95), smoothstep(0.2, 0.7, room)) : DARK;
  colour = mix(colour, ink, meshLines * mix(0.3, 0.42, sqrt(room)) * onEdge);

  float slope = length(vec2(dFdx(level), dFdy(level))) + 1e-12;
  float bands = (level - contours.x) / contours.y;
  float spacing = contours.y / slope;
  float onContour = cover(abs(bands - round(bands)) * spacing, 0.8 * pixelRatio) * smoothstep(1.0, 4.0, spacing);
  float onMarked = cover(abs(level - contours.z) / slope, 1.5 * pixelRatio);
  float inRange = step(0.001, inside) * step(inside, 0.999);
  colour = mix(colour, DARK, contourLines * inRange * max(0.3 * onContour, 0.75 * onMarked));

#ifdef LIT
  vec3 seen = normalize(normal) * (normal.z < 0.0 ? -1.0 : 1.0);
  float light = 0.65 * max(dot(seen, normalize(vec3(-0.2, 0.7, 0.7))), 0.0) + 0.45 * sqrt(seen.z);
  colour = mix(DARK, colour, min(0.56 + 0.52 * light, 1.0));
#endif
  result = vec4(colour, 1.0);
}`;

export type Finish = 'flat' | 'solid' | 'wetted';

export class Materials {
  readonly uniforms = {
    meshLines: { value: 0 },
    contourLines: { value: 0 },
    pixelRatio: { value: 1 },
    /** As shares: one contour, the step to the next, and a level that is drawn bold. */
    contours: { value: [0, 1, -1] },
  };
  readonly outline = new LineBasicMaterial({ color: 0x18212f });
  /** Flat keeps the legend's colours. Wetted shows only the fluid's side of a boundary, which opens the near side of a duct. */
  readonly faces: Record<Finish, RawShaderMaterial> = {
    flat: this.material(DoubleSide, false),
    solid: this.material(DoubleSide, true),
    wetted: this.material(BackSide, true),
  };

  dispose(): void {
    for (const material of [this.outline, ...Object.values(this.faces)]) material.dispose();
  }

  private material(side: Side, isLit: boolean): RawShaderMaterial {
    return new RawShaderMaterial({
      glslVersion: GLSL3,
      vertexShader: VERTEX,
      fragmentShader: FRAGMENT,
      defines: isLit ? { LIT: 1 } : {},
      uniforms: this.uniforms,
      side,
      // Outlines lie in the faces, and must win.
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 2,
    });
  }
}
