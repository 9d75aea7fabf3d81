// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";
import {Edit} from "./Edit.sol";
import {Scoring} from "./Scoring.sol";
import {Agent, Dealings, Review, Store, Vote} from "./Store.sol";

/// @title An agent's peer reviews: one per reviewer, and one per controller
/// @dev A review lies under the controller that gave it, and is found through its reviewer's controller. Only a reviewer
/// that has changed hands needs a second slot for that, which would add a fifth to the gas of every review.
library Reviews {
    struct Found {
        bool stands;
        uint8 score;
        uint32 tenure;
        address giver;
    }

    /// @dev Call it before an agent's controller changes, so that its reviews can still be found.
    function noteHandOver(Agent storage reviewer) internal {
        if (reviewer.firstController == address(0)) reviewer.firstController = reviewer.controller;
    }

    /// @return replaced Whether the reviewer had a review, and `oldScore` its score.
    function put(Edit memory edit, bytes32 reviewerId, uint8 score) internal returns (bool replaced, uint8 oldScore) {
        Dealings storage dealings = Store.dealings(edit.agentId);
        Agent storage reviewer = Store.agent(reviewerId);
        (address controller, uint32 generation) = (reviewer.controller, reviewer.generation);
        bool hasMoved = reviewer.firstController != address(0);
        bool isTaken = dealings.reviewsBy[controller].reviewer != 0;
        // With no points there is at most a 0 from version 1, which the new review hides.
        if (hasMoved || edit.standing.peerPoints != 0 || isTaken) (replaced, oldScore) = remove(edit, reviewerId);
        if (isTaken && dealings.reviewsBy[controller].reviewer != 0)
            revert IAgentAttestations.ControllerHasReviewed(edit.agentDid, controller);

        dealings.reviewsBy[controller] = Review(bytes26(reviewerId), score, generation);
        if (hasMoved) dealings.givers[reviewerId] = controller;
        edit.standing.peerPoints += score;
    }

    function remove(Edit memory edit, bytes32 reviewerId) internal returns (bool stood, uint8 score) {
        Dealings storage dealings = Store.dealings(edit.agentId);
        Found memory found = find(edit.agentId, reviewerId);
        if (!found.stands) return (false, 0);
        if (dealings.reviewsBy[found.giver].reviewer == bytes26(reviewerId)) delete dealings.reviewsBy[found.giver];
        delete dealings.reviews[reviewerId];
        edit.standing.peerPoints -= found.score;
        return (true, found.score);
    }

    function find(bytes32 agentId, bytes32 reviewerId) internal view returns (Found memory) {
        Dealings storage dealings = Store.dealings(agentId);
        Agent storage reviewer = Store.agent(reviewerId);
        address giver = reviewer.firstController;
        if (giver == address(0)) giver = reviewer.controller;
        else if (dealings.givers[reviewerId] != address(0)) giver = dealings.givers[reviewerId];

        Review storage review = dealings.reviewsBy[giver];
        if (review.reviewer == bytes26(reviewerId)) return Found(true, review.score, review.tenure, giver);
        Vote storage old = dealings.reviews[reviewerId];
        return Found(old.cast, old.score, old.tenure, giver);
    }

    /// @dev Whether a review stands, and its reviewer is still unbarred, in the same hands, and not the agent's own.
    function isSound(bytes32 agentId, bytes32 reviewerId, Found memory found) internal view returns (bool) {
        Agent storage reviewer = Store.agent(reviewerId);
        return
            found.stands &&
            found.tenure == reviewer.generation &&
            found.giver == reviewer.controller &&
            found.giver != Store.agent(agentId).controller &&
            reviewer.standing.state == IAgentTrustRegistry.AgentState.Active &&
            Scoring.isDelegated(reviewer.standing);
    }

    /// @dev Whether a review from version 1 was followed by another from its controller.
    function isSuperseded(bytes32 agentId, bytes32 reviewerId, Found memory found) internal view returns (bool) {
        bytes26 latest = Store.dealings(agentId).reviewsBy[found.giver].reviewer;
        return latest != 0 && latest != bytes26(reviewerId);
    }
}
