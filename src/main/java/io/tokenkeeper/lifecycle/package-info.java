/**
 * The worker's main job. Commands record what the platform and its users want; the dispatcher
 * claims what is due, calls providers and commits the results; Quartz runs the periodic jobs.
 */
package io.tokenkeeper.lifecycle;
