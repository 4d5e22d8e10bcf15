// Sorts the displays into sections, by area or by group.

/** @import {Display, Group} from "../client/types.js" */

/** @typedef {Pick<Group, "key" | "name" | "members" | "layout">} Wall */
/**
 * It holds no state, so it changes only when the configuration does.
 * @typedef {object} Section
 * @property {string} title
 * @property {string | null} group The key of the group that it stands for.
 * @property {Wall[]} walls
 * @property {string[]} displays The keys of those that are in none of its walls.
 */

/** @param {Group} group */
function wallOf({ key, name, members, layout }) {
  return { key, name, members, layout };
}

/**
 * A wall stands in its own area, or else in that of its first member.
 * @param {Display[]} displays
 * @param {Group[]} groups
 * @returns {Section[]}
 */
export function byArea(displays, groups) {
  const areaOf = new Map(displays.map((display) => [display.key, display.area]));
  const walls = groups.filter((group) => group.layout);
  const inWalls = new Set(walls.flatMap((wall) => wall.members));

  /** @type {Map<string | null, Section>} */
  const sections = new Map();
  /** @param {string | null} area */
  function sectionFor(area) {
    const section = sections.get(area) ?? { title: area ?? "No area", group: null, walls: [], displays: [] };
    sections.set(area, section);
    return section;
  }

  for (const display of displays) {
    const section = sectionFor(display.area);
    if (!inWalls.has(display.key)) section.displays.push(display.key);
  }
  for (const wall of walls) sectionFor(wall.area ?? areaOf.get(wall.members[0] ?? "") ?? null).walls.push(wallOf(wall));

  const rest = sectionFor(null);
  sections.delete(null);
  if (sections.size === 0) rest.title = "All displays";
  return [...sections.values(), rest].filter((section) => section.walls.length + section.displays.length > 0);
}

/**
 * @param {Display[]} displays
 * @param {Group[]} groups
 * @returns {Section[]}
 */
export function byGroup(displays, groups) {
  const grouped = new Set(groups.flatMap((group) => group.members));
  const rest = displays.map((display) => display.key).filter((key) => !grouped.has(key));
  const sections = groups.map((group) => ({
    title: group.name,
    group: group.key,
    walls: group.layout ? [wallOf(group)] : [],
    displays: group.layout ? [] : group.members,
  }));
  return rest.length > 0 ? [...sections, { title: "In no group", group: null, walls: [], displays: rest }] : sections;
}
