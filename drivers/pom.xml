<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.holostim</groupId>
    <artifactId>holostim</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>drivers</artifactId>
  <description>What a rig is: its description, its clock and one narrow interface a device.</description>
</project>
