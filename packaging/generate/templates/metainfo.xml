<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>{{.Details.ID}}</id>
  <name>{{.Details.Name}}</name>
  <summary>{{xml .LinuxAndBSD.Comment}}</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <developer_name>{{xml .Publisher}}</developer_name>
  <url type="homepage">{{xml .Homepage}}</url>
  <description>
    <p>
      Signing out of one web app leaves the others signed in. Signoff shows your Keycloak
      sessions in the tray, ends them all with one click, and then checks: its receipt says
      what was seen to end, and names every app that may still let the next person in.
    </p>
    <p>On a shared computer it can sign you out when you lock the screen, walk away or log off.</p>
  </description>
  <launchable type="desktop-id">{{.Details.ID}}.desktop</launchable>
  <provides>
    <binary>signoff</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="{{.Version}}" date="{{.Date.Format "2006-01-02"}}"/>
  </releases>
</component>
