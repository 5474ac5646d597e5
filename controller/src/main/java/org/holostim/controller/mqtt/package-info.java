/** MQTT: the controller's link, a client, and the embedded broker. */
@NullMarked
package org.holostim.controller.mqtt;

import org.jspecify.annotations.NullMarked;
