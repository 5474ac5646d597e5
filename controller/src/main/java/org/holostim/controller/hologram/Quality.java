package org.holostim.controller.hologram;

/**
 * Equations 7 to 10 of Pozzi and Mapelli 2021.
 *
 * @param efficiency the targets' summed intensity, where one perfect focus is 1; square pixels' loss is not counted
 * @param uniformity 1 − (max − min)/(max + min) of delivered over asked power share
 * @param variance the mean square of that ratio's distance from 1
 */
public record Quality(double efficiency, double uniformity, double variance) {}
