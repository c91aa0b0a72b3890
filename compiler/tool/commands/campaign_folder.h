/* What a campaign does about the one before it in its folder. */
#ifndef SPHC_CAMPAIGN_FOLDER_H
#define SPHC_CAMPAIGN_FOLDER_H

#include "tool/commands/campaign.h"

/* Locks the folder, and adds the runs that it lists to the campaign's. */
SphStatus campaign_open_folder(Campaign *campaign);
/* Those of its folders that hold a checkpoint. */
Words campaign_begun_folders(const Campaign *campaign);
/* Adds the options that a begun run had, and refuses those that would make another problem. */
SphStatus campaign_restore_options(Campaign *campaign);
bool campaign_has_earlier(const Campaign *campaign);
/* Moves it aside, or deletes it. */
SphStatus campaign_retire_earlier(Campaign *campaign);
const char *campaign_file(const Campaign *campaign, const char *extension);

#endif
